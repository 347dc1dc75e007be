import { defineProvider, type RulePack } from "@buildgraph/core";
import { CcInfo } from "../cc-info.ts";
import { ccBinary, ccTest } from "../rules/binary.ts";
import { ccImport } from "../rules/import.ts";
import { ccLibrary } from "../rules/library.ts";
import { CcSharedLibraryInfo, ccSharedLibrary } from "../rules/shared-library.ts";
import { ccStaticLibrary } from "../rules/static-library.ts";
import { ACTION_NAMES_MODULE } from "../starlark/action-names.ts";
import { CC_COMMON } from "../starlark/cc-common.ts";
import { CcToolchainInfo } from "../toolchain/info.ts";
import { compilerFlag, currentToolchain } from "../toolchain/rules.ts";

export const CC_RULES = [ccLibrary, ccBinary, ccTest, ccImport, ccSharedLibrary, ccStaticLibrary, currentToolchain];

export const CC_GLOBALS = {
  CcInfo,
  CcSharedLibraryInfo,
  cc_common: CC_COMMON,
  // No rule here has these, and Starlark may ask whether one does.
  CcSharedLibraryHintInfo: defineProvider("CcSharedLibraryHintInfo"),
  CcToolchainConfigInfo: defineProvider("CcToolchainConfigInfo"),
  DebugPackageInfo: defineProvider("DebugPackageInfo"),
};

const BUILT_IN = "@rules_cc//cc/private:built_in.bzl";

/** The source of a module that exports these names of the pack's. */
function builtIn(...names: string[]): string {
  return names.map((name) => `load("${BUILT_IN}", _${name} = "${name}")\n${name} = _${name}\n`).join("");
}

/** The source of a module with rules that the loader knows by name alone: their targets refuse to be built. */
function absent(...names: string[]): string {
  return names.map((name) => `def ${name}(**attributes):\n    native.${name}(**attributes)\n`).join("");
}

const FIND_TOOLCHAIN = `
CC_TOOLCHAIN_TYPE = Label("@bazel_tools//tools/cpp:toolchain_type")
CPP_TOOLCHAIN_TYPE = CC_TOOLCHAIN_TYPE
CC_TOOLCHAIN_ATTRS = {"_cc_toolchain": attr.label(default = "@bazel_tools//tools/cpp:current_cc_toolchain")}

def find_cc_toolchain(ctx, *, mandatory = True):
    for type in [CC_TOOLCHAIN_TYPE, Label("@rules_cc//cc:toolchain_type")]:
        if type in ctx.toolchains:
            return getattr(ctx.toolchains[type], "cc", ctx.toolchains[type])
    if hasattr(ctx.attr, "_cc_toolchain"):
        return ctx.attr._cc_toolchain[cc_common.CcToolchainInfo]
    if mandatory:
        fail("the rule has no C++ toolchain: give it toolchains = use_cc_toolchain()")
    return None

def use_cc_toolchain(mandatory = False):
    return [config_common.toolchain_type(CC_TOOLCHAIN_TYPE, mandatory = mandatory)]

find_cpp_toolchain = find_cc_toolchain
use_cpp_toolchain = use_cc_toolchain
`;

/** The host's toolchain is always registered, so the calls that would set it up have nothing to do. */
function setUpCalls(...names: string[]): string {
  return names.map((name) => `def ${name}(*args, **kwargs):\n    pass\n`).join("");
}

const EXTENSIONS = `${setUpCalls("compatibility_proxy_repo", "cc_configure")}
def _placeholder(ctx):
    ctx.file("BUILD", "")

_placeholder_repository = repository_rule(_placeholder)

def _configure(ctx):
    _placeholder_repository(name = "local_config_cc_toolchains")

cc_configure_extension = module_extension(_configure)
compatibility_proxy = module_extension(lambda ctx: None)
`;

/** A file that describes a toolchain for another platform loads, and is refused only if that toolchain is chosen. */
const CONFIG_LIBRARY = `action_config artifact_name_pattern env_entry env_set feature feature_set flag_group flag_set
  make_variable tool tool_path variable_with_value with_feature_set`
  .split(/\s+/)
  .map((name) => `def ${name}(*args, **fields):\n    return struct(type_name = "${name}", **fields)\n`)
  .join("");

/** Bazel's ready-made description of a toolchain. Its target fails as any other description's does. */
const UNIX_CONFIG = `
_config = rule(lambda ctx: cc_common.create_cc_toolchain_config_info(ctx = ctx))

def cc_toolchain_config(name, visibility = None, tags = None, **_description):
    _config(name = name, visibility = visibility, tags = tags)
`;

const ABSENT_RULES = [
  "cc_proto_library",
  "cc_toolchain",
  "cc_toolchain_suite",
  "fdo_profile",
  "objc_import",
  "objc_library",
];
const RULES = { ...Object.fromEntries(CC_RULES.map((rule) => [rule.name, rule])), compiler_flag: compilerFlag };

export const CC_MODULES: RulePack["modules"] = {
  [BUILT_IN]: { ...RULES, ...CC_GLOBALS },
  "@rules_cc//cc:defs.bzl": builtIn(...Object.keys({ ...RULES, ...CC_GLOBALS })) + absent(...ABSENT_RULES),
  ...Object.fromEntries([
    ...CC_RULES.map((rule) => [`@rules_cc//cc:${rule.name}.bzl`, { [rule.name]: rule }]),
    ...["objc_import", "objc_library"].map((name) => [`@rules_cc//cc:${name}.bzl`, absent(name)]),
    ...["cc_toolchain", "cc_toolchain_suite", "fdo_profile"].map((name) => [
      `@rules_cc//cc/toolchains:${name}.bzl`,
      absent(name),
    ]),
  ]),
  "@rules_cc//cc/toolchains:cc_toolchain_alias.bzl": builtIn("cc_toolchain_alias"),
  "@rules_cc//cc/toolchains:cc_toolchain_config_info.bzl": builtIn("CcToolchainConfigInfo"),
  "@rules_cc//cc/toolchains:cc_toolchain_info.bzl": { CcToolchainInfo },
  "@rules_cc//cc/toolchains:compiler_flag.bzl": builtIn("compiler_flag"),
  "@rules_cc//cc/common:cc_common.bzl": builtIn("cc_common"),
  "@rules_cc//cc/common:cc_info.bzl": builtIn("CcInfo"),
  "@rules_cc//cc/common:cc_shared_library_info.bzl": builtIn("CcSharedLibraryInfo"),
  "@rules_cc//cc/common:cc_shared_library_hint_info.bzl": builtIn("CcSharedLibraryHintInfo"),
  "@rules_cc//cc/common:debug_package_info.bzl": builtIn("DebugPackageInfo"),
  "@rules_cc//cc/private/toolchain:unix_cc_toolchain_config.bzl": UNIX_CONFIG,
  "@rules_cc//cc:action_names.bzl": ACTION_NAMES_MODULE,
  "@rules_cc//cc:cc_toolchain_config_lib.bzl": CONFIG_LIBRARY,
  "@rules_cc//cc:extensions.bzl": EXTENSIONS,
  "@rules_cc//cc:find_cc_toolchain.bzl": FIND_TOOLCHAIN,
  "@rules_cc//cc:repositories.bzl": setUpCalls("rules_cc_dependencies", "rules_cc_toolchains"),
  "@rules_cc//cc:toolchain_utils.bzl": FIND_TOOLCHAIN,
  "@rules_cc//cc:use_cc_toolchain.bzl": FIND_TOOLCHAIN,
  "@bazel_tools//tools/build_defs/cc:action_names.bzl": ACTION_NAMES_MODULE,
  "@bazel_tools//tools/build_defs/cc:cc_import.bzl": builtIn("cc_import"),
  "@bazel_tools//tools/cpp:cc_configure.bzl": EXTENSIONS,
  "@bazel_tools//tools/cpp:cc_toolchain_config_lib.bzl": CONFIG_LIBRARY,
  "@bazel_tools//tools/cpp:compiler_flag.bzl": builtIn("compiler_flag"),
  "@bazel_tools//tools/cpp:toolchain_utils.bzl": FIND_TOOLCHAIN,
  "@bazel_tools//tools/cpp:unix_cc_toolchain_config.bzl": UNIX_CONFIG,
};
