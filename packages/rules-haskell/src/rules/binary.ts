import {
  attr,
  BuildError,
  DefaultInfo,
  defineRule,
  depset,
  ENVIRONMENT_ATTRIBUTES,
  type Info,
  type RuleContext,
  Runfiles,
  runEnvironment,
} from "@buildgraph/core";
import { compile } from "../compile.ts";
import { componentOf, declaredSources } from "../component.ts";
import { COVERAGE_ATTRIBUTES, type CoverageCheck, checkCoverage, coverageCheckOf } from "../coverage/expectations.ts";
import { mergeFiles } from "../dependencies.ts";
import { fullyStaticFlags, linkProgram } from "../link.ts";
import { isModuleName, privatePath } from "../names.ts";
import { HaskellInfo } from "../providers.ts";
import type { Source } from "../sources.ts";
import { TOOLCHAIN_TYPES, toolsOf } from "../toolchain/info.ts";
import { COMPONENT_ATTRIBUTES } from "./attributes.ts";

const ATTRIBUTES = {
  ...COMPONENT_ATTRIBUTES,
  ...ENVIRONMENT_ATTRIBUTES,
  linkstatic: attr.bool({ default: true }),
  main_function: attr.string({ default: "Main.main" }),
  main_file: attr.label({ allowSingleFile: true }),
};

type Context = RuleContext<typeof ATTRIBUTES>;

/** `haskell_binary`: a program. */
export const haskellBinary = defineRule({
  name: "haskell_binary",
  attrs: ATTRIBUTES,
  toolchains: TOOLCHAIN_TYPES,
  executable: true,
  implementation: (ctx) => program(ctx, undefined),
});

/** `haskell_test`: a program that passes by exiting with zero. */
export const haskellTest = defineRule({
  name: "haskell_test",
  attrs: { ...ATTRIBUTES, ...COVERAGE_ATTRIBUTES },
  toolchains: TOOLCHAIN_TYPES,
  test: true,
  implementation: (ctx) => program(ctx, coverageCheckOf(ctx)),
});

function program(ctx: Context, check: CoverageCheck | undefined): Info[] {
  const { actions, label, configuration, attr: given } = ctx;
  const tools = toolsOf(ctx);
  const component = componentOf(ctx, tools, { sources: sourcesOf(ctx) });
  const { dependencies, ghcopts } = component;
  const mode = configuration.string("dynamic_mode");
  const wantsShared = mode === "fully" || (mode === "default" && !given.linkstatic) || ghcopts.includes("-dynamic");
  // GHC comes with no libraries that are both profiled and shared.
  const isDynamic = wantsShared && !tools.isProfiling && fullyStaticFlags(tools).length === 0;
  const archive = actions.declareFile(privatePath(label, "modules.a"));
  const way = isDynamic ? "pic_archive" : tools.isProfiling ? "profiled_archive" : "archive";
  const hasOwnEntry = ghcopts.some((flag) => /^-(no-hs-main|main-is)/.test(flag));
  const main = hasOwnEntry ? undefined : mainModuleOf(ctx);
  const flags = ["-main-is", given.main_function];
  const { instrumented, info } = compile(ctx, tools, component, { [way]: archive }, flags, main);

  const executable = actions.declareFile(label.name);
  const binary = check ? actions.declareFile(`${label.name}.hpc-binary`) : executable;
  const shared = linkProgram(tools, binary, archive, dependencies, {
    ghcopts,
    extraInputs: component.included,
    isDynamic,
  });
  const files = mergeFiles([dependencies, { instrumented }]);
  const forCheck = check ? checkCoverage(tools, check, executable, binary, files.instrumented.toArray()) : [];
  const runfiles = Runfiles.merge([Runfiles.of([...shared, ...forCheck]), component.runfiles]);
  return [
    DefaultInfo.create({ files: depset([executable]), executable, runfiles }),
    HaskellInfo.create({ ...files, component }),
    runEnvironment(ctx),
    info,
  ];
}

function mainModuleOf({ attr: { main_function } }: Context): string {
  return isModuleName(main_function) ? main_function : (/^(.+)\.[^.]+$/.exec(main_function)?.[1] ?? "Main");
}

/** The main module's file may have any name. It is `main_file`, or else the one that no other name fits. */
function sourcesOf(ctx: Context): Source[] {
  const main = mainModuleOf(ctx);
  const sources = declaredSources(ctx);
  if (sources.length === 0) throw new BuildError("invalid-attribute", "a Haskell program needs a source in srcs");
  const mainFile = ctx.file("main_file");
  const chosen = mainFile
    ? sources.find(({ file }) => file === mainFile)
    : (sources.find(({ module }) => module === main) ??
      sources.find(({ module }) => module === "" || sources.length === 1));
  if (mainFile && !chosen) throw new BuildError("invalid-attribute", `main_file ${mainFile.shortPath} is not in srcs`);
  return sources.map((source, index) => {
    if (source === chosen) return { file: source.file, module: main };
    return source.module === "" || (mainFile && source.module === main)
      ? { file: source.file, module: `unnamed${index}` }
      : source;
  });
}
