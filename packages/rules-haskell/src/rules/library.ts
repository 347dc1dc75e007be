import { attr, BuildError, type ConfiguredTarget, defineRule, type RuleContext, spellingHint } from "@buildgraph/core";
import { compile } from "../compile.ts";
import { componentOf, declaredSources } from "../component.ts";
import { unitsOf } from "../dependencies.ts";
import { declareLayout, locationFields, providePackage } from "../ghc-package.ts";
import { documentLibrary } from "../haddock.ts";
import { isModuleName, packageNameOf, privatePath, unitIdOf } from "../names.ts";
import { HaskellLibraryInfo } from "../providers.ts";
import { isBoot, type Source } from "../sources.ts";
import { TOOLCHAIN_TYPES, toolsOf } from "../toolchain/info.ts";
import { COMPONENT_ATTRIBUTES, LIBRARIES } from "./attributes.ts";

const ATTRIBUTES = {
  ...COMPONENT_ATTRIBUTES,
  hidden_modules: attr.stringList(),
  reexported_modules: attr.labelKeyedStringDict({ providers: [HaskellLibraryInfo] }),
  exports: LIBRARIES,
  linkstatic: attr.bool(),
  package_name: attr.string(),
};

/** `haskell_library`: a GHC package, which C programs can link against too. */
export const haskellLibrary = defineRule({
  name: "haskell_library",
  attrs: ATTRIBUTES,
  toolchains: TOOLCHAIN_TYPES,
  implementation(ctx) {
    const { label, attr: given } = ctx;
    const tools = toolsOf(ctx);
    const id = unitIdOf(label);
    const sources = declaredSources(ctx);
    const modules = exposedModules(ctx, id, sources);
    const unit = { id, name: packageNameOf(given.package_name || label.name), version: given.version, modules };
    const exports = [...given.exports, ...given.reexported_modules.keys()];
    const component = componentOf(ctx, tools, { sources, unitId: id, exports });
    const layout = declareLayout(tools, id);
    const { instrumented, info } = compile(ctx, tools, component, layout, ["-this-unit-id", id]);

    const exposed = [...modules].map(([name, origin]) =>
      origin === `${id}:${name}` ? name : `${name} from ${origin}`,
    );
    const fields = [
      `name: ${unit.name}`,
      `version: ${unit.version || 0}`,
      `id: ${id}`,
      `key: ${id}`,
      "exposed: True",
      `exposed-modules: ${exposed.join(", ")}`,
      `hidden-modules: ${given.hidden_modules.join(" ")}`,
      `depends: ${component.dependencies.units.map((other) => other.id).join(" ")}`,
      ...locationFields(tools, id, layout),
    ];
    const description = ctx.actions.declareFile(privatePath(label, "package.conf"));
    ctx.actions.write(description, `${fields.join("\n")}\n`);
    const providers = providePackage(tools, {
      unit,
      exported: unitsOf(given.exports),
      layout,
      description,
      dependencies: component.dependencies,
      component,
      isStaticOnly: given.linkstatic,
      manual: documentLibrary(tools, component, unit, given.hidden_modules),
      instrumented,
      runfiles: component.runfiles,
    });
    return [...providers, info];
  },
});

/** Each module that the library's users may import, with the `unit:Module` that defines it. */
function exposedModules(
  ctx: RuleContext<typeof ATTRIBUTES>,
  id: string,
  sources: readonly Source[],
): Map<string, string> {
  const unnamed = sources.find(({ module }) => module === "");
  if (unnamed) throw invalid(`${unnamed.file.shortPath} is not named after a module, as a library's source must be`);
  const modules = new Map(sources.filter((source) => !isBoot(source)).map(({ module }) => [module, `${id}:${module}`]));
  for (const name of new Set(ctx.attr.hidden_modules)) {
    if (modules.delete(name)) continue;
    throw invalid(`hidden_modules names '${name}', which is not a module of this library`, name, modules);
  }
  for (const [target, clauses] of ctx.attr.reexported_modules) {
    for (const clause of clauses.split(",").filter((text) => text.trim() !== "")) {
      const [, original = "", name = original] = /^\s*(\S+)(?:\s+as\s+(\S+))?\s*$/.exec(clause) ?? [];
      if (!isModuleName(original) || !isModuleName(name)) {
        throw invalid(`reexported_modules has '${clause.trim()}', which is neither 'Module' nor 'Module as Name'`);
      }
      modules.set(name, originOf(target, original));
    }
  }
  return modules;
}

function originOf(target: ConfiguredTarget, module: string): string {
  const { units } = target.require(HaskellLibraryInfo);
  const [{ id, modules }] = units;
  const origin = units.map((unit) => unit.modules?.get(module)).find(Boolean);
  if (origin || !modules) return origin ?? `${id}:${module}`;
  throw invalid(`reexported_modules names '${module}', which ${target} does not expose`, module, modules);
}

function invalid(message: string, name = "", known: ReadonlyMap<string, string> = new Map()): BuildError {
  return new BuildError("invalid-attribute", message, { hint: spellingHint(name, [...known.keys()]) });
}
