import { codeVersion, type RulePack, refuseUnknownOptions, sha256, toolchain } from "@buildgraph/core";
import { GCOV_COLLECTOR } from "./coverage/collector.ts";
import { CC_FLAGS } from "./flags.ts";
import { CC_GLOBALS, CC_MODULES, CC_RULES } from "./stand-ins/modules.ts";
import { CC_PACKAGES } from "./stand-ins/packages.ts";
import { CC_TOOLCHAIN_TYPE } from "./toolchain/info.ts";
import { installedToolchain } from "./toolchain/rules.ts";

/** A compiler of this machine that builds for other platforms. */
export interface CcToolchainOptions {
  /** The name of its target in `@local_config_cc`. */
  readonly name: string;
  /** gcc or clang: a name on `PATH`, or a path. It is asked for its archiver and linker. */
  readonly compiler: string;
  /** Labels of the constraint values of the platforms that it builds for. */
  readonly targetCompatibleWith: readonly string[];
  readonly compileFlags?: readonly string[] | undefined;
  readonly cxxFlags?: readonly string[] | undefined;
  readonly linkFlags?: readonly string[] | undefined;
}

/** The options of `ccRules`. */
export interface CcOptions {
  /** Tried in order, before the host's own compiler. */
  readonly toolchains?: readonly CcToolchainOptions[] | undefined;
}

/** The C and C++ rules, with stand-ins for `@rules_cc` and `@bazel_tools//tools/cpp`. */
export function ccRules(options: CcOptions = {}): RulePack {
  refuseUnknownOptions("ccRules", options, ["toolchains"]);
  const { toolchains = [] } = options;
  toolchains.forEach(checkToolchain);
  const code = codeVersion(import.meta.url);
  const all = [...toolchains, { name: "host", compiler: "", targetCompatibleWith: [] }];
  return {
    name: "cc",
    version: code && sha256(code + JSON.stringify(toolchains)),
    rules: CC_RULES,
    globals: CC_GLOBALS,
    modules: CC_MODULES,
    packages: {
      ...CC_PACKAGES,
      "@local_config_cc//": (builder) => {
        for (const { name, compiler, targetCompatibleWith, compileFlags, cxxFlags, linkFlags } of all) {
          builder.add(installedToolchain, {
            name,
            compiler,
            compile_flags: compileFlags,
            cxx_flags: cxxFlags,
            link_flags: linkFlags,
          });
          builder.add(toolchain, {
            name: `${name}_toolchain`,
            toolchain: name,
            toolchain_type: CC_TOOLCHAIN_TYPE,
            target_compatible_with: targetCompatibleWith.map((label) => label.replace(/^\/\//, "@//")),
          });
        }
      },
    },
    toolchains: all.map(({ name }) => `@local_config_cc//:${name}_toolchain`),
    flags: CC_FLAGS,
    coverage: GCOV_COLLECTOR,
  };
}

const TOOLCHAIN_OPTIONS = ["name", "compiler", "targetCompatibleWith", "compileFlags", "cxxFlags", "linkFlags"];

function checkToolchain(options: CcToolchainOptions): void {
  refuseUnknownOptions("a toolchain", options, TOOLCHAIN_OPTIONS);
  if (!options.name || !options.compiler || !Array.isArray(options.targetCompatibleWith))
    throw new TypeError("a toolchain needs a name, a compiler and a list targetCompatibleWith");
}
