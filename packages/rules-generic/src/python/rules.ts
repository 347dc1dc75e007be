import { posix } from "node:path";
import {
  type Artifact,
  attr,
  BuildError,
  DefaultInfo,
  defineRule,
  depset,
  ENVIRONMENT_ATTRIBUTES,
  type Info,
  OutputGroupInfo,
  type RuleContext,
  Runfiles,
  runEnvironment,
  runfilesOfData,
  runfilesPath,
} from "@buildgraph/core";
import { missingInitFiles } from "./init-files.ts";
import { pythonLauncher } from "./launcher.ts";
import { PyInfo, type PyInfoFields, PyRuntimeInfo } from "./providers.ts";
import { PYTHON_TOOLCHAIN_TYPE, runtimeOf } from "./runtime.ts";

const LIBRARY_ATTRIBUTES = {
  srcs: attr.labelList({ allowFiles: [".py", ".py3"] }),
  deps: attr.labelList(),
  data: attr.labelList({ allowFiles: true }),
  imports: attr.stringList(),
  srcs_version: attr.string({ default: "PY2AND3", values: ["PY2", "PY3", "PY2AND3", "PY2ONLY", "PY3ONLY"] }),
  // Type stubs are for checkers, and no program reads them.
  pyi_srcs: attr.labelList({ allowFiles: true }),
  pyi_deps: attr.labelList(),
};

const PROGRAM_ATTRIBUTES = {
  ...LIBRARY_ATTRIBUTES,
  ...ENVIRONMENT_ATTRIBUTES,
  main: attr.label({ allowSingleFile: [".py", ".py3"] }),
  main_module: attr.string(),
  interpreter_args: attr.stringList(),
  python_version: attr.string(),
  legacy_create_init: attr.tristate({ default: -1 }),
  // Bazel embeds no build information in a Python program either.
  stamp: attr.tristate({ default: -1 }),
};

type LibraryContext = RuleContext<typeof LIBRARY_ATTRIBUTES>;
type ProgramContext = RuleContext<typeof PROGRAM_ATTRIBUTES>;

/** `py_library`: Python modules and their data. */
export const pyLibrary = defineRule({
  name: "py_library",
  attrs: LIBRARY_ATTRIBUTES,
  provides: [PyInfo],
  implementation(ctx) {
    const { sources, info, runfiles } = library(ctx);
    return [DefaultInfo.create({ files: depset(sources), runfiles }), info, outputGroups(info)];
  },
});

const PROGRAM = { attrs: PROGRAM_ATTRIBUTES, toolchains: [PYTHON_TOOLCHAIN_TYPE], implementation: program };

/** `py_binary`: a Python program. */
export const pyBinary = defineRule({ ...PROGRAM, name: "py_binary", executable: true });

/** `py_test`: a Python program that passes by exiting with zero. */
export const pyTest = defineRule({ ...PROGRAM, name: "py_test", test: true });

function library(ctx: LibraryContext): { sources: Artifact[]; info: Info<PyInfoFields>; runfiles: Runfiles } {
  const { srcs, deps, data, imports, srcs_version } = ctx.attr;
  const sources = ctx.files("srcs").filter(({ extension, kind }) => /^py3?$/.test(extension) || kind === "directory");
  const below = deps.flatMap((target) => target.get(PyInfo) ?? []);
  const info = PyInfo.create({
    transitive_sources: depset(sources, { transitive: below.map((each) => each.transitive_sources) }),
    imports: depset(
      imports.flatMap((path) => importPath(ctx, path)),
      { transitive: below.map((each) => each.imports) },
    ),
    uses_shared_libraries:
      below.some((each) => each.uses_shared_libraries) || ctx.files("data").some(({ extension }) => extension === "so"),
    has_py2_only_sources: /^PY2(ONLY)?$/.test(srcs_version) || below.some((each) => each.has_py2_only_sources),
    has_py3_only_sources: srcs_version.startsWith("PY3") || below.some((each) => each.has_py3_only_sources),
  });
  const runfiles = Runfiles.merge([
    Runfiles.of(info.transitive_sources),
    ...[...srcs, ...deps].map((target) => target.runfiles),
    runfilesOfData(data),
  ]);
  return { sources, info, runfiles };
}

function program(ctx: ProgramContext): Info[] {
  const { main_module, interpreter_args, legacy_create_init, python_version } = ctx.attr;
  const { sources, info, runfiles } = library(ctx);
  if (python_version === "PY2" || info.has_py2_only_sources) {
    throw new BuildError("unsupported", "Python 2 is not supported, but this target or a dependency asks for it");
  }
  const toolchain = ctx.toolchain(PYTHON_TOOLCHAIN_TYPE);
  const runtime = runtimeOf(toolchain);
  const pathOf = (file: Artifact): string => runfilesPath(ctx.workspaceName, file.shortPath);
  const interpreter = runtime.interpreter ? pathOf(runtime.interpreter) : runtime.interpreter_path;
  const executable = ctx.actions.declareFile(ctx.label.name);
  const launcher = pythonLauncher({
    main: main_module ? "" : pathOf(mainFile(ctx, sources)),
    module: main_module,
    workspace: ctx.workspaceName,
    imports: info.imports.toArray(),
    interpreter: toolchain?.is_host ? "" : (interpreter ?? ""),
    interpreterArgs: interpreter_args,
    version: /^\d+\.\d+/.exec(python_version)?.[0] ?? "",
  });
  ctx.actions.write(executable, launcher, { executable: true });

  const createsInit =
    legacy_create_init < 0 ? !ctx.configuration.bool("incompatible_default_to_explicit_init_py") : legacy_create_init;
  const added = new Runfiles({
    files: depset([executable], { transitive: runtime.files ? [runtime.files] : [] }),
    emptyFiles: createsInit ? missingInitFiles(runfiles.files) : undefined,
  });
  return [
    DefaultInfo.create({
      files: depset([executable, ...sources]),
      executable,
      runfiles: Runfiles.merge([runfiles, added]),
    }),
    info,
    PyRuntimeInfo.create(runtime),
    outputGroups(info),
    runEnvironment(ctx),
  ];
}

function outputGroups({ transitive_sources }: PyInfoFields): Info {
  return OutputGroupInfo.create({ compilation_prerequisites_INTERNAL_: transitive_sources });
}

/** The source that `main` names, or that is named after the target. Either may leave out leading directories. */
function mainFile(ctx: ProgramContext, sources: readonly Artifact[]): Artifact {
  const given = ctx.file("main");
  if (given && sources.includes(given)) return given;
  const name = ctx.attr.main?.requestedLabel.name ?? `${ctx.label.name}.py`;
  const [match, other] = sources.filter(({ path }) => `/${path}`.endsWith(`/${name}`));
  if (match && !other) return match;
  const fault = match ? `matches both '${match.shortPath}' and '${other?.shortPath}'` : "is not in 'srcs'";
  throw new BuildError("invalid-attribute", `the ${given ? "" : "default "}main file '${name}' ${fault}`, {
    hint: "set 'main' to one of the files in 'srcs'",
  });
}

function importPath(ctx: LibraryContext, path: string): string[] {
  if (path.startsWith("/")) {
    ctx.warn("invalid-attribute", `attribute 'imports': the absolute path '${path}' is ignored, as it is by Bazel`);
    return [];
  }
  const { repository, path: directory } = ctx.packageId;
  const joined = posix.join(repository || ctx.workspaceName, directory, ctx.expand(path)).replace(/\/$/, "");
  if (!/^\.\.(\/|$)/.test(joined)) return [joined];
  throw new BuildError("invalid-attribute", `attribute 'imports': '${path}' is outside the runfiles`);
}
