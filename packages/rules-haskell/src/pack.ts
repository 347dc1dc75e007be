import {
  codeVersion,
  configSetting,
  type RulePack,
  refuseUnknownOptions,
  sha256,
  toolchain,
  toolchainType,
} from "@buildgraph/core";
import { HASKELL_MODULES } from "./stand-ins/modules.ts";
import { declareRunfilesLibrary } from "./stand-ins/runfiles-library.ts";
import { installedToolchain } from "./toolchain/rules.ts";

/** The options of `haskellRules`. */
export interface HaskellOptions {
  /** The compiler: a name on `PATH`, or a path, which may start from the workspace. By default, `ghc`. */
  readonly ghc?: string | undefined;
  /** Options of GHC for every target, before the target's own. */
  readonly ghcopts?: readonly string[] | undefined;
}

/** Conditions for `select`, by GHC's names for systems and processors. */
const PLATFORMS = {
  linux: "os:linux",
  darwin: "os:osx",
  mingw32: "os:windows",
  freebsd: "os:freebsd",
  x86_64: "cpu:x86_64",
  i386: "cpu:x86_32",
  arm64: "cpu:aarch64",
};

/** The Haskell rules, which stand in for `@rules_haskell`. They need the C and C++ rules beside them. */
export function haskellRules(options: HaskellOptions = {}): RulePack {
  refuseUnknownOptions("haskellRules", options, ["ghc", "ghcopts"]);
  const { ghc = "ghc", ghcopts = [] } = options;
  const code = codeVersion(import.meta.url);
  return {
    name: "haskell",
    version: code && sha256(JSON.stringify([code, ghc, ghcopts])),
    modules: HASKELL_MODULES,
    packages: {
      "@rules_haskell//haskell": (builder) => {
        for (const name of ["toolchain", "doctest-toolchain"]) builder.add(toolchainType, { name });
        builder.add(installedToolchain, { name: "ghc", ghc, ghcopts });
        builder.add(toolchain, { name: "ghc_toolchain", toolchain: "ghc", toolchain_type: "toolchain" });
      },
      "@rules_haskell//haskell/platforms": (builder) => {
        for (const [name, value] of Object.entries(PLATFORMS)) {
          builder.add(configSetting, { name, constraint_values: [`@platforms//${value}`] });
        }
      },
      "@rules_haskell//tools/runfiles": declareRunfilesLibrary,
    },
    toolchains: ["@rules_haskell//haskell:ghc_toolchain"],
    coverage: {
      paths: { HPCTIXDIR: "" },
      collect: async (data) => (await import("./coverage/hpc.ts")).collectHpc(data),
    },
  };
}
