import {
  type Artifact,
  attr,
  BuildError,
  DefaultInfo,
  defineProvider,
  defineRule,
  depset,
  ENVIRONMENT_ATTRIBUTES,
  type Info,
  Label,
  type Provider,
  quoteForShell,
  type RuleContext,
  Runfiles,
  runEnvironment,
  runfilesOfData,
  runfilesPath,
  ToolchainInfo,
} from "@buildgraph/core";
import { bashLauncher } from "./runfiles-library.ts";

/** Marks an `sh_library`. */
export const ShInfo: Provider<object, object> = defineProvider("ShInfo");
/** Marks an `sh_binary` or `sh_test`. */
export const ShBinaryInfo: Provider<object, object> = defineProvider("ShBinaryInfo");

const LIBRARY_ATTRIBUTES = {
  srcs: attr.labelList({ allowFiles: true }),
  deps: attr.labelList(),
  data: attr.labelList({ allowFiles: true }),
};

const PROGRAM_ATTRIBUTES = {
  ...LIBRARY_ATTRIBUTES,
  ...ENVIRONMENT_ATTRIBUTES,
  use_bash_launcher: attr.bool({ configurable: false }),
  _runfiles_library: attr.label({
    lateBound: (_, target) =>
      target.attributes.get("use_bash_launcher") ? Label.parse("@bazel_tools//tools/bash/runfiles") : undefined,
  }),
};

/** `sh_library`: scripts and data for other scripts to use. */
export const shLibrary = defineRule({
  name: "sh_library",
  attrs: LIBRARY_ATTRIBUTES,
  implementation({ attr: { srcs, deps, data } }) {
    const used = [...srcs, ...deps, ...data];
    const files = depset([], { transitive: used.map((target) => target.files) });
    return [DefaultInfo.create({ files, runfiles: runfilesOfData(used) }), ShInfo.create({})];
  },
});

/** `sh_binary`: a script that runs with its runfiles. */
export const shBinary = defineRule({
  name: "sh_binary",
  attrs: PROGRAM_ATTRIBUTES,
  executable: true,
  implementation: program,
});

/** `sh_test`: a script that passes by exiting with zero. */
export const shTest = defineRule({ name: "sh_test", attrs: PROGRAM_ATTRIBUTES, test: true, implementation: program });

/** Tells rules where a shell is. */
export const shToolchain = defineRule({
  name: "sh_toolchain",
  attrs: { path: attr.string({ mandatory: true }) },
  implementation: (ctx) => [ToolchainInfo.create({ path: ctx.attr.path })],
});

function program(ctx: RuleContext<typeof PROGRAM_ATTRIBUTES>): Info[] {
  const { srcs, deps, data, use_bash_launcher } = ctx.attr;
  const script = onlyScript(ctx.files("srcs"));
  const executable = ctx.actions.declareFile(ctx.label.name);
  if (use_bash_launcher) {
    const launcher = bashLauncher(quoteForShell(runfilesPath(ctx.workspaceName, script.shortPath)));
    ctx.actions.write(executable, launcher, { executable: true });
  } else {
    ctx.actions.symlink(executable, script, { executable: true });
  }
  const files = depset([script, executable]);
  const used = [...srcs, ...deps, ...data, ...ctx.targets("_runfiles_library")];
  const runfiles = Runfiles.merge([Runfiles.of(files), runfilesOfData(used)]);
  return [DefaultInfo.create({ files, executable, runfiles }), runEnvironment(ctx), ShBinaryInfo.create({})];
}

function onlyScript(files: readonly Artifact[]): Artifact {
  if (files.length === 1) return files[0] as Artifact;
  throw new BuildError("invalid-attribute", `attribute 'srcs' must have exactly one file, but has ${files.length}`, {
    hint: files.length > 1 ? "put the other scripts in 'data', or in an sh_library" : undefined,
  });
}
