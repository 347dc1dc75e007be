import {
  type Artifact,
  BuildError,
  type Configuration,
  type Depset,
  defineProvider,
  type HostFunction,
  type Info,
  Label,
  type Provider,
  providerOf,
  type RuleContext,
} from "@buildgraph/core";

/** The toolchain type of the C and C++ rules. */
export const CC_TOOLCHAIN_TYPE: Label = Label.parse("@bazel_tools//tools/cpp:toolchain_type");

export const TOOLCHAIN_HINT = "cc_toolchain is not supported; describe the compiler in ccRules({ toolchains })";

/** The fields of `CcToolchainInfo`. Those in snake case are Bazel's. */
export interface CcToolchain {
  /** `gcc` or `clang`. */
  readonly compiler: string;
  readonly compiler_executable: string;
  readonly preprocessor_executable: string;
  readonly ar_executable: string;
  readonly ld_executable: string;
  readonly nm_executable: string;
  readonly objcopy_executable: string;
  readonly objdump_executable: string;
  readonly strip_executable: string;
  readonly gcov_executable: string;
  readonly cpu: string;
  readonly libc: string;
  readonly target_gnu_system_name: string;
  readonly toolchain_id: string;
  readonly sysroot: string | null;
  readonly built_in_include_directories: readonly string[];
  /** Empty, since the tools are the host's. */
  readonly all_files: Depset<Artifact>;
  readonly needs_pic_for_dynamic_libraries: HostFunction;
  readonly static_runtime_lib: HostFunction;
  readonly dynamic_runtime_lib: HostFunction;
  /** The host's programs behind each kind of action, for its `hostTools`. */
  readonly hostTools: { readonly [Kind in "c" | "c++" | "link" | "archive"]: readonly string[] };
  /** The environment of its actions. */
  readonly environment: Readonly<Record<string, string>>;
  /** Options for its configuration's compilation mode, before any of the user's. */
  readonly compileFlags: readonly string[];
  readonly conlyFlags?: readonly string[];
  readonly cxxFlags: readonly string[];
  /** Options that keep the output the same on every machine, after all of the user's. */
  readonly finalCompileFlags: readonly string[];
  readonly linkFlags: readonly string[];
  /** The standard libraries, which end a link. */
  readonly linkLibraries: readonly string[];
}

/** Describes a C and C++ compiler. */
export const CcToolchainInfo: Provider<CcToolchain, CcToolchain> = defineProvider("CcToolchainInfo", {
  madeBy: "a toolchain of the C++ pack",
});

/** A toolchain as one target uses it. Starlark knows it as a feature configuration. */
export interface CcSettings {
  readonly toolchain: CcToolchain;
  readonly configuration: Configuration;
  /** Features that were turned on or off. */
  readonly features: ReadonlyMap<string, boolean>;
}

/** The settings of a target whose rule lists `CC_TOOLCHAIN_TYPE` among its toolchains. */
export function ccSettingsOf(ctx: Pick<RuleContext, "toolchain" | "configuration" | "features">): CcSettings {
  const toolchain = ctx.toolchain(CC_TOOLCHAIN_TYPE)?.cc as Info<CcToolchain>;
  if (providerOf(toolchain) !== (CcToolchainInfo as Provider)) {
    throw new BuildError("unsupported", "the chosen C++ toolchain is not one of the C++ pack's", {
      hint: TOOLCHAIN_HINT,
    });
  }
  return { toolchain, configuration: ctx.configuration, features: ctx.features };
}

const SANITIZERS = { asan: "address", tsan: "thread", ubsan: "undefined" };

/** The options of the sanitizers that features turn on, which compiling and linking both need. */
export function sanitizerFlags({ features }: CcSettings): string[] {
  if (features.size === 0) return [];
  const flags = Object.entries(SANITIZERS).flatMap(([feature, name]) =>
    features.get(feature) ? [`-fsanitize=${name}`] : [],
  );
  return flags.length > 0 ? [...flags, "-fno-sanitize-recover=all"] : flags;
}
