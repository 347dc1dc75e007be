import { alias, configSetting, type DeclarePackage, type RulePack, toolchainType } from "@buildgraph/core";
import { CC_COMMON } from "./cc-common.ts";
import { CcInfo } from "./cc-info.ts";
import { ccBinary, ccTest } from "./rules/binary.ts";
import { ccImport } from "./rules/import.ts";
import { ccLibrary } from "./rules/library.ts";
import { CcSharedLibraryInfo, ccSharedLibrary } from "./rules/shared-library.ts";
import { compilerFlag, currentToolchain } from "./toolchain/rules.ts";

export const CC_RULES = [ccLibrary, ccBinary, ccTest, ccImport, ccSharedLibrary];
export const CC_GLOBALS = { CcInfo, CcSharedLibraryInfo, cc_common: CC_COMMON };

const COMPILERS = ["gcc", "clang", "clang-cl", "msvc-cl", "mingw-gcc", "emscripten"];

export const CC_MODULES: RulePack["modules"] = {
  "@rules_cc//cc:defs.bzl": { ...Object.fromEntries(CC_RULES.map((rule) => [rule.name, rule])), ...CC_GLOBALS },
  ...Object.fromEntries(CC_RULES.map((rule) => [`@rules_cc//cc:${rule.name}.bzl`, { [rule.name]: rule }])),
  "@rules_cc//cc/common:cc_common.bzl": { cc_common: CC_COMMON },
  "@rules_cc//cc/common:cc_info.bzl": { CcInfo },
  "@rules_cc//cc/common:cc_shared_library_info.bzl": { CcSharedLibraryInfo },
};

function aliases(directory: string, names: readonly string[]): DeclarePackage {
  return (builder) => {
    for (const name of names) builder.add(alias, { name, actual: `${directory}:${name}` });
  };
}

export const CC_PACKAGES: RulePack["packages"] = {
  "@bazel_tools//tools/cpp": (builder) => {
    builder.add(toolchainType, { name: "toolchain_type" });
    builder.add(compilerFlag, { name: "compiler" });
    builder.add(currentToolchain, { name: "current_cc_toolchain" });
    for (const name of ["optional_current_cc_toolchain", "toolchain", "cc_flags"])
      builder.add(alias, { name, actual: ":current_cc_toolchain" });
    for (const name of ["malloc", "link_extra_lib", "empty_lib"]) builder.add(ccLibrary, { name });
    for (const name of COMPILERS) builder.add(configSetting, { name, flag_values: { ":compiler": name } });
  },
  "@rules_cc//cc": aliases("@bazel_tools//tools/cpp", [
    "toolchain_type",
    "current_cc_toolchain",
    "optional_current_cc_toolchain",
  ]),
  "@rules_cc//cc/compiler": aliases("@bazel_tools//tools/cpp", ["compiler", ...COMPILERS]),
  "@rules_cc//cc/private/toolchain": aliases("@bazel_tools//tools/cpp", ["compiler"]),
};
