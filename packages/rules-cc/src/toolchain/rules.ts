import { resolve } from "node:path";
import {
  attr,
  BuildError,
  Depset,
  defineRule,
  FeatureFlagInfo,
  type Info,
  Label,
  observed,
  PlatformInfo,
  type RuleContext,
  setupOf,
  TemplateVariableInfo,
  ToolchainInfo,
  workspaceFlag,
} from "@buildgraph/core";
import { supportsPic } from "../compile.ts";
import { define } from "../starlark/arguments.ts";
import { featuresOf } from "../starlark/features.ts";
import { defaultFlags } from "./default-flags.ts";
import { CC_TOOLCHAIN_TYPE, type CcToolchain, CcToolchainInfo, ccSettingsOf } from "./info.ts";
import { compilerNode } from "./probe.ts";

const ATTRIBUTES = {
  /** A name or a path. Without one, this is the host's toolchain. */
  compiler: attr.string(),
  compile_flags: attr.stringList(),
  cxx_flags: attr.stringList(),
  link_flags: attr.stringList(),
  _host: attr.label({ lateBound: (configuration) => Label.parse(configuration.string("host_platform")) }),
};

const METHODS = {
  needs_pic_for_dynamic_libraries: define("needs_pic_for_dynamic_libraries", "feature_configuration", (args) =>
    supportsPic(featuresOf(args)),
  ),
  // The standard libraries are the host's, and no files of the build.
  static_runtime_lib: define("static_runtime_lib", "feature_configuration", () => Depset.empty),
  dynamic_runtime_lib: define("dynamic_runtime_lib", "feature_configuration", () => Depset.empty),
};

type Context = RuleContext<typeof ATTRIBUTES>;

/** A compiler that is installed on this machine. It is looked for only once a target needs it. */
export const installedToolchain = defineRule({
  name: "cc_installed_toolchain",
  attrs: ATTRIBUTES,
  async implementation(ctx) {
    const { graph, configuration } = ctx;
    const isHost = ctx.attr.compiler === "";
    if (isHost) checkHostPlatform(ctx);
    const path = findCompiler(ctx);
    const compiler = await graph.get(compilerNode, path);
    const { helpers } = compiler;
    // Options of a cross toolchain may choose a target that the faster linker lacks.
    const linker = isHost ? compiler.linker : undefined;
    const flags = defaultFlags(compiler, configuration);
    const tool = (name: keyof typeof helpers): string => helpers[name] ?? name;
    const existing = (...paths: (string | undefined)[]): string[] => paths.filter((found) => found !== undefined);
    // Bazel's host toolchain reads these variables, whose options are joined by colons.
    const listed = (name: string, otherwise: string): string[] =>
      ((isHost ? setting(ctx, name) : undefined) ?? otherwise).split(":").filter(Boolean);
    const setsPath = configuration.list("action_env").some((entry) => /^PATH(=|$)/.test(entry));
    const cc = CcToolchainInfo.create({
      compiler: compiler.family,
      compiler_executable: path,
      preprocessor_executable: tool("cpp"),
      ar_executable: tool("ar"),
      ld_executable: tool("ld"),
      nm_executable: tool("nm"),
      objcopy_executable: tool("objcopy"),
      objdump_executable: tool("objdump"),
      strip_executable: tool("strip"),
      gcov_executable: tool("gcov"),
      cpu: configuration.string("cpu"),
      libc: "local",
      target_gnu_system_name: compiler.machine,
      toolchain_id: ctx.label.name,
      sysroot: null,
      built_in_include_directories: compiler.includeDirectories,
      all_files: Depset.empty,
      ...METHODS,
      hostTools: {
        c: existing(path, helpers.cc1, helpers.as),
        "c++": existing(path, helpers.cc1plus, helpers.as),
        link: existing(path, helpers[linker ? (`ld.${linker}` as const) : "ld"]),
        archive: existing(helpers.ar),
      },
      // With PWD set so, debugging information names no directory of this machine.
      environment: {
        ...ctx.actions.shellEnvironment(),
        ...(setsPath ? {} : { PATH: compiler.searchPath }),
        PWD: "/proc/self/cwd",
      },
      compileFlags: [...flags.compile, ...ctx.attr.compile_flags],
      conlyFlags: listed("BAZEL_CONLYOPTS", ""),
      cxxFlags: [...listed("BAZEL_CXXOPTS", "-std=c++17"), ...ctx.attr.cxx_flags],
      finalCompileFlags: flags.final,
      linkFlags: [...(linker ? [`-fuse-ld=${linker}`] : []), ...flags.link, ...ctx.attr.link_flags],
      linkLibraries: [
        ...listed("BAZEL_LINKOPTS", ""),
        ...listed(
          "BAZEL_LINKLIBS",
          `-Wl,--push-state,--as-needed:${compiler.hasCxxLibrary ? "-lstdc++" : ""}:-lm:-Wl,--pop-state`,
        ),
      ],
    });
    return providersOf(cc);
  },
});

/** The toolchain of the configuration, as a target for `toolchains` and for private attributes. */
export const currentToolchain = defineRule({
  name: "cc_toolchain_alias",
  toolchains: [CC_TOOLCHAIN_TYPE],
  implementation: (ctx) => providersOf(ccSettingsOf(ctx).toolchain as Info<CcToolchain>),
});

/** Lets a `config_setting` test the kind of compiler. */
export const compilerFlag = defineRule({
  name: "compiler_flag",
  toolchains: [CC_TOOLCHAIN_TYPE],
  implementation: (ctx) => [FeatureFlagInfo.create({ value: ccSettingsOf(ctx).toolchain.compiler })],
});

/** The make variables that a toolchain defines. */
export function makeVariablesOf(cc: CcToolchain): Map<string, string> {
  return new Map([
    ["CC", cc.compiler_executable],
    ["C_COMPILER", cc.compiler],
    ["CC_FLAGS", ""],
    ["AR", cc.ar_executable],
    ["LD", cc.ld_executable],
    ["NM", cc.nm_executable],
    ["OBJCOPY", cc.objcopy_executable],
    ["STRIP", cc.strip_executable],
    ["GCOVTOOL", cc.gcov_executable],
    ["STACK_FRAME_UNLIMITED", ""],
  ]);
}

function providersOf(cc: Info<CcToolchain>): Info[] {
  // Older rules read the toolchain's fields from ToolchainInfo itself.
  const info = ToolchainInfo.create({ ...cc, cc, cc_provider_in_toolchain: true });
  return [cc, info, TemplateVariableInfo.create({ variables: makeVariablesOf(cc) })];
}

/** A variable as Bazel's configuration of the host compiler sees it: from `--repo_env`, `--action_env`, or the caller. */
function setting({ graph, configuration }: Context, name: string): string | undefined {
  const repositoryEntries = setupOf(graph).flags.has("repo_env")
    ? workspaceFlag<readonly string[]>(graph, "repo_env")
    : [];
  const entry = [...configuration.list("action_env"), ...repositoryEntries].findLast((text) =>
    text.startsWith(`${name}=`),
  );
  return entry?.slice(name.length + 1) ?? observed.variable(graph, name);
}

function findCompiler(ctx: Context): string {
  const named = ctx.attr.compiler || setting(ctx, "CC")?.trim();
  for (const name of named ? [named] : ["gcc", "clang", "cc"]) {
    const path = observed.program(ctx.graph, name.includes("/") ? resolve(setupOf(ctx.graph).root, name) : name);
    if (path) return path;
  }
  throw new BuildError("no-compiler", named ? `the C compiler '${named}' was not found` : "no C compiler is on PATH", {
    hint: "install gcc or clang, or set CC to the path of one",
  });
}

/** A platform that leaves the CPU or the system unsaid may be the host. One that names another is not. */
function checkHostPlatform({ platform, attr: { _host } }: Context): void {
  for (const [name, value] of _host?.require(PlatformInfo).constraints ?? []) {
    const wanted = platform?.constraints.get(name);
    if (!wanted || wanted === value || name.repository !== "platforms") continue;
    throw new BuildError(
      "no-toolchain",
      `no C++ toolchain builds for the platform ${platform?.label}, which has ${wanted}`,
      {
        hint: "describe a cross compiler in ccRules({ toolchains })",
      },
    );
  }
}
