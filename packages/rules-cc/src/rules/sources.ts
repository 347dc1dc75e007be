import { posix } from "node:path";
import { type Artifact, BuildError, type ConfiguredTarget, isInstrumented, type RuleContext } from "@buildgraph/core";
import { CcInfo, type CcInfoFields, type CompilationContext, type OwnCompilation } from "../cc-info.ts";
import { type Compiled, compile } from "../compile.ts";
import { kindOf } from "../source-kind.ts";
import type { CcSettings } from "../toolchain/info.ts";
import { type CompilingContext, optionsOf, refuseIfSet } from "./attributes.ts";

/** The files of `srcs`, by what is done with them. */
export interface Sources {
  readonly compiled: readonly Artifact[];
  readonly headers: readonly Artifact[];
  readonly objects: readonly Artifact[];
  readonly libraries: readonly Artifact[];
}

export function sourcesOf(ctx: CompilingContext): Sources {
  refuseIfSet("module_interfaces", ctx.attr.module_interfaces);
  refuseIfSet("nocopts", ctx.attr.nocopts);
  const sources: Record<keyof Sources, Artifact[]> = { compiled: [], headers: [], objects: [], libraries: [] };
  const seen = new Set<Artifact>();
  for (const target of ctx.attr.srcs) {
    for (const file of target.files.toArray()) {
      if (seen.size === seen.add(file).size) continue;
      if (file.kind === "directory")
        throw new BuildError(
          "unsupported",
          `attribute 'srcs': compiling the generated directory '${file.shortPath}' is not supported`,
        );
      const kind = kindOf(file);
      // A rule may make other files beside its sources, and they are passed over.
      if (!kind && target.kind === "rule") continue;
      if (!kind) {
        throw new BuildError(
          "invalid-dependency",
          `attribute 'srcs': '${target}' is misplaced here: it is no source, header or library`,
          {
            hint: "list a file that is only included in textual_hdrs",
          },
        );
      }
      sources[
        kind === "header"
          ? "headers"
          : kind === "object"
            ? "objects"
            : kind === "archive" || kind === "shared"
              ? "libraries"
              : "compiled"
      ].push(file);
    }
  }
  return sources;
}

export function ccInfosOf(targets: readonly ConfiguredTarget[]): CcInfoFields[] {
  return targets.map((target) => target.get(CcInfo)).filter((info) => info !== undefined);
}

/** What the attributes of any compiling rule add to its compilation context. */
export function ownCompilationOf(
  ctx: CompilingContext,
  sources: Sources,
  offered: OwnCompilation = {},
): OwnCompilation {
  const { quoteIncludes, systemIncludes } = searchDirectories(ctx, ctx.attr.includes);
  return {
    publicHeaders: offered.publicHeaders,
    textualHeaders: offered.textualHeaders,
    includes: offered.includes,
    privateHeaders: sources.headers,
    defines: optionsOf(ctx, "defines", ctx.attr.defines),
    localDefines: optionsOf(ctx, "local_defines", ctx.attr.local_defines),
    quoteIncludes,
    systemIncludes,
  };
}

type Searching = Pick<RuleContext, "label" | "configuration" | "expand" | "inAttribute">;

/** The root of the target's repository, and its `includes`, each among both sources and outputs. */
export function searchDirectories(ctx: Searching, includes: readonly string[]): OwnCompilation {
  const { repository, packageId } = ctx.label;
  const bothOf = (path: string): string[] => [
    path,
    path === "." ? ctx.configuration.binDirectory : `${ctx.configuration.binDirectory}/${path}`,
  ];
  const systemIncludes = includes.flatMap((text) => {
    const directory = ctx.inAttribute("includes", () => ctx.expand(text, { only: "variables" }));
    const path = posix.join(packageId.execPath || ".", directory, ".");
    if (directory.startsWith("/") || /^\.\.(\/|$)/.test(path)) {
      throw new BuildError("invalid-attribute", `attribute 'includes': '${text}' lies outside the workspace`);
    }
    return bothOf(path);
  });
  return { quoteIncludes: bothOf(repository === "" ? "." : `external/${repository}`), systemIncludes };
}

export function compileSources(
  ctx: CompilingContext,
  settings: CcSettings,
  sources: Sources,
  context: CompilationContext,
  pic: boolean,
): Compiled {
  const { objects, notes } = compile({
    actions: ctx.actions,
    settings,
    name: ctx.label.name,
    sources: sources.compiled,
    context,
    pic,
    copts: optionsOf(ctx, "copts", ctx.attr.copts),
    conlyopts: optionsOf(ctx, "conlyopts", ctx.attr.conlyopts),
    cxxopts: optionsOf(ctx, "cxxopts", ctx.attr.cxxopts),
    additionalInputs: ctx.files("additional_compiler_inputs"),
    // Headers of instrumented libraries hold code too.
    instrument: isInstrumented(ctx) || ctx.attr.deps.some((dependency) => isInstrumented(ctx, dependency)),
  });
  // Of a precompiled object that comes in both forms, the matching one is linked.
  const isPic = ({ path }: Artifact): boolean => path.endsWith(".pic.o");
  const stemOf = ({ path }: Artifact): string => path.replace(/(\.pic)?\.o$/, "");
  const precompiled = sources.objects.filter(
    (file) => isPic(file) === pic || !sources.objects.some((other) => other !== file && stemOf(other) === stemOf(file)),
  );
  return { objects: precompiled.length > 0 ? [...objects, ...precompiled] : objects, notes };
}
