import {
  type Artifact,
  attr,
  DefaultInfo,
  defineRule,
  depset,
  ENVIRONMENT_ATTRIBUTES,
  type Info,
  instrumentedFiles,
  OutputGroupInfo,
  type RuleContext,
  Runfiles,
  runEnvironment,
  runfilesOfData,
} from "@buildgraph/core";
import { CcInfo, compilationContext, linkingContext } from "../cc-info.ts";
import { isAlwaysPic, supportsPic } from "../compile.ts";
import { libraryFileName, precompiledLibraries } from "../library-files.ts";
import { link } from "../link.ts";
import { linkLineOf } from "../link-line.ts";
import { CC_TOOLCHAIN_TYPE, type CcSettings, ccSettingsOf } from "../toolchain/info.ts";
import { COMPILING_ATTRIBUTES, linkOptionsOf, refuseIfSet } from "./attributes.ts";
import { CcSharedLibraryInfo, withDynamicDeps } from "./shared-library.ts";
import { ccInfosOf, compileSources, ownCompilationOf, sourcesOf } from "./sources.ts";

const ATTRIBUTES = {
  ...COMPILING_ATTRIBUTES,
  ...ENVIRONMENT_ATTRIBUTES,
  dynamic_deps: attr.labelList({ providers: [CcSharedLibraryInfo] }),
  malloc: attr.label({ providers: [CcInfo] }),
  link_extra_lib: attr.label({ providers: [CcInfo] }),
  linkshared: attr.bool(),
  linkstatic: attr.bool({ default: true }),
  reexport_deps: attr.labelNames(),
  // Only a linkstamp would read it.
  stamp: attr.tristate({ default: -1 }),
};

const OUTPUTS = { stripped: "%{name}.stripped", dwp: "%{name}.dwp" };

/** `cc_binary`: a program, or with `linkshared`, a shared library. */
export const ccBinary = defineRule({
  name: "cc_binary",
  attrs: ATTRIBUTES,
  outputs: OUTPUTS,
  toolchains: [CC_TOOLCHAIN_TYPE],
  executable: true,
  implementation: program,
});

/** `cc_test`: a program that passes by exiting with zero. */
export const ccTest = defineRule({
  name: "cc_test",
  attrs: { ...ATTRIBUTES, linkstatic: attr.bool() },
  outputs: OUTPUTS,
  toolchains: [CC_TOOLCHAIN_TYPE],
  test: true,
  implementation: program,
});

function program(ctx: RuleContext<typeof ATTRIBUTES>): Info[] {
  const { actions, label, workspaceName, configuration, attr: given } = ctx;
  refuseIfSet("reexport_deps", given.reexport_deps);
  const settings = ccSettingsOf(ctx);
  const sources = sourcesOf(ctx);
  const libraryTargets = [...given.deps, ...ctx.targets("link_extra_lib"), ...ctx.targets("malloc")];
  const deps = ccInfosOf(libraryTargets);
  const context = compilationContext(
    ownCompilationOf(ctx, sources),
    deps.map((info) => info.compilation_context),
  );
  const pic = (given.linkshared && supportsPic(settings)) || isAlwaysPic(settings);
  const { objects, notes } = compileSources(ctx, settings, sources, context, pic);

  const isNamed = !given.linkshared || /\.(so(\.\d\w*)*|dylib|dll|pyd)$/.test(label.name);
  const output = actions.declareFile(isNamed ? label.name : libraryFileName(label.name, "so"));
  const { flags, inputs } = linkOptionsOf(ctx);
  const own = {
    owner: label,
    libraries: precompiledLibraries(actions, sources.libraries, false),
    user_link_flags: flags,
    additional_inputs: inputs,
  };
  const all = linkingContext(
    [own],
    deps.map((info) => info.linking_context),
  ).linker_inputs.toArray();
  const mode = configuration.string("dynamic_mode");
  const isStatic = settings.features.get("fully_static_link") || flags.includes("-static");
  const preferShared = !isStatic && (mode === "fully" || (mode === "default" && !given.linkstatic));
  const libraries = linkLineOf(withDynamicDeps(all, given.dynamic_deps), { output, workspaceName, preferShared, pic });
  link({ actions, settings, output, kind: given.linkshared ? "shared" : "executable", objects, libraries });
  strip(ctx, settings, output);
  // Debugging information is never split off, which leaves its package empty.
  for (const file of ctx.outputs("dwp")) actions.write(file, "");

  const below = [...given.srcs, ...libraryTargets, ...given.dynamic_deps].map(({ runfiles }) => runfiles);
  const runfiles = Runfiles.merge([Runfiles.of(libraries.runtimeLibraries), runfilesOfData(given.data), ...below]);
  return [
    DefaultInfo.create({ files: depset([output]), executable: output, runfiles }),
    CcInfo.create({ compilation_context: context }),
    OutputGroupInfo.create({ compilation_outputs: objects }),
    runEnvironment(ctx),
    instrumentedFiles(ctx, { sources: [...sources.compiled, ...sources.headers], metadata: notes }),
  ];
}

function strip(ctx: RuleContext<typeof ATTRIBUTES>, { toolchain, configuration }: CcSettings, input: Artifact): void {
  const outputs = ctx.outputs("stripped");
  ctx.actions.run({
    executable: toolchain.strip_executable,
    arguments: ["-S", "-p", ...configuration.list("stripopt"), "-o", ...outputs.map(({ path }) => path), input.path],
    inputs: [input],
    outputs,
    env: toolchain.environment,
    hostTools: [toolchain.strip_executable].filter((path) => path.startsWith("/")),
    mnemonic: "CcStrip",
    progressMessage: `Stripping ${input.rootRelativePath}`,
  });
}
