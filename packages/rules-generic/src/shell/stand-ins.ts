import { alias, HostFunction, type RulePack, toolchain, toolchainType } from "@buildgraph/core";
import { textFile } from "../text-file.ts";
import { ShBinaryInfo, ShInfo, shBinary, shLibrary, shTest, shToolchain } from "./rules.ts";
import { RUNFILES_BASH } from "./runfiles-library.ts";

const TOOLCHAIN_TYPE = "@bazel_tools//tools/sh:toolchain_type";

export const SHELL_TOOLCHAIN = "@bazel_tools//tools/sh:host_toolchain";

/** The rules are built in and bash is the host's, so there is nothing for a set-up call to do. */
function setUpCalls(...names: string[]): Record<string, HostFunction> {
  return Object.fromEntries(names.map((name) => [name, new HostFunction(name, ["**"], () => null)]));
}

export const SHELL_MODULES: RulePack["modules"] = {
  "@rules_shell//shell:sh_binary.bzl": { sh_binary: shBinary },
  "@rules_shell//shell:sh_library.bzl": { sh_library: shLibrary },
  "@rules_shell//shell:sh_test.bzl": { sh_test: shTest },
  "@rules_shell//shell:sh_info.bzl": { ShInfo },
  "@rules_shell//shell:sh_binary_info.bzl": { ShBinaryInfo },
  "@rules_shell//shell:repositories.bzl": setUpCalls("rules_shell_dependencies", "rules_shell_toolchains"),
  "@rules_shell//shell/toolchains:sh_toolchain.bzl": { sh_toolchain: shToolchain },
  "@bazel_tools//tools/sh:sh_toolchain.bzl": { sh_toolchain: shToolchain },
  "@bazel_tools//tools/sh:sh_configure.bzl": setUpCalls("sh_configure"),
};

export const SHELL_PACKAGES: RulePack["packages"] = {
  "@bazel_tools//tools/sh": (builder) => {
    builder.add(toolchainType, { name: "toolchain_type" });
    builder.add(shToolchain, { name: "bash", path: "/bin/bash" });
    builder.add(toolchain, { name: "host_toolchain", toolchain: ":bash", toolchain_type: TOOLCHAIN_TYPE });
  },
  "@rules_shell//shell": (builder) => void builder.add(alias, { name: "toolchain_type", actual: TOOLCHAIN_TYPE }),
  "@bazel_tools//tools/bash/runfiles": (builder) => {
    builder.add(textFile, { name: "runfiles.bash", text: RUNFILES_BASH });
    builder.add(shLibrary, { name: "runfiles", srcs: [":runfiles.bash"] });
  },
  // Scripts source the library by either path, whichever label they depend on.
  "@rules_shell//shell/runfiles": (builder) => {
    builder.add(textFile, { name: "runfiles.bash", text: RUNFILES_BASH });
    builder.add(shLibrary, { name: "runfiles", srcs: [":runfiles.bash"], deps: ["@bazel_tools//tools/bash/runfiles"] });
  },
};
