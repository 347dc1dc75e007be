import type { DeclarePackage } from "../../loading/declared-targets.ts";
import { LOADING_FLAGS } from "../../loading/flags.ts";
import type { RulePack } from "../../loading/rule-pack.ts";
import { ANALYSIS_FLAGS } from "../flags.ts";
import { configSetting } from "./config-setting.ts";
import { alias, filegroup, labelSettings, testSuite } from "./grouping.ts";
import { constraintSetting, constraintValue, platform, toolchain, toolchainType } from "./platforms.ts";

const SYSTEMS =
  "android chromiumos emscripten freebsd fuchsia haiku ios linux netbsd nixos none openbsd osx qnx tvos uefi visionos vxworks wasi watchos windows";
const CPUS =
  "aarch32 aarch64 arm64_32 arm64e armv6-m armv7 armv7-m armv7e-m armv7e-mf armv7k armv8-m cortex-r52 cortex-r82 i386 loongarch64 mips32 mips64 ppc ppc32 ppc64le riscv32 riscv64 s390x wasm32 wasm64 x86_32 x86_64";

const HOST_SYSTEM = { darwin: "osx", win32: "windows" }[process.platform as string] ?? process.platform;
const HOST_CPU =
  { x64: "x86_64", arm64: "aarch64", ia32: "x86_32", arm: "aarch32", ppc64: "ppc64le", loong64: "loongarch64" }[
    process.arch as string
  ] ?? process.arch;
const HOST_CONSTRAINTS = [`@platforms//cpu:${HOST_CPU}`, `@platforms//os:${HOST_SYSTEM}`];

/** The platforms that `@bazel_tools//src/conditions` has a setting for, as `system` or `system/cpu`. */
const CONDITIONS: Readonly<Record<string, string>> = {
  linux: "linux",
  linux_x86_64: "linux/x86_64",
  linux_aarch64: "linux/aarch64",
  linux_arm: "linux/aarch32",
  linux_ppc: "linux/ppc",
  linux_ppc64le: "linux/ppc64le",
  linux_s390x: "linux/s390x",
  linux_mips64: "linux/mips64",
  linux_riscv64: "linux/riscv64",
  darwin: "osx",
  darwin_x86_64: "osx/x86_64",
  darwin_arm64: "osx/aarch64",
  darwin_arm64e: "osx/arm64e",
  freebsd: "freebsd",
  openbsd: "openbsd",
  windows: "windows",
  windows_x64: "windows/x86_64",
  windows_arm64: "windows/aarch64",
  windows_msvc: "windows",
  host_windows: "windows",
};

function constraints(setting: string, values: string, aliases: Readonly<Record<string, string>>): DeclarePackage {
  return (builder) => {
    builder.add(constraintSetting, { name: setting });
    for (const name of values.split(" ")) builder.add(constraintValue, { name, constraint_setting: setting });
    for (const [name, actual] of Object.entries(aliases)) builder.add(alias, { name, actual });
  };
}

function hostAliases(...names: string[]): DeclarePackage {
  return (builder) => {
    for (const name of names) builder.add(alias, { name, actual: "@platforms//host" });
  };
}

/** Bazel once required every rule with a transition to depend on this; here it allows everyone. */
function allowlist(name: string): DeclarePackage {
  return (builder) => void builder.add(filegroup, { name });
}

/** The rules that analysis itself reads, and the repositories that describe platforms. */
export const CORE_PACK: RulePack = {
  name: "core",
  rules: [
    alias,
    filegroup,
    testSuite,
    ...labelSettings,
    configSetting,
    constraintSetting,
    constraintValue,
    platform,
    toolchainType,
    toolchain,
  ],
  flags: { ...LOADING_FLAGS, ...ANALYSIS_FLAGS },
  modules: {
    "@platforms//host:constraints.bzl": { HOST_CONSTRAINTS },
    "@local_config_platform//:constraints.bzl": { HOST_CONSTRAINTS },
    "@host_platform//:constraints.bzl": { HOST_CONSTRAINTS },
  },
  packages: {
    "@platforms//": constraints("incompatible_setting", "incompatible", { os: "//os", cpu: "//cpu" }),
    "@platforms//os": constraints("os", SYSTEMS, { macos: "osx" }),
    "@platforms//cpu": constraints("cpu", CPUS, { arm: "aarch32", arm64: "aarch64" }),
    "@platforms//host": (builder) => void builder.add(platform, { name: "host", constraint_values: HOST_CONSTRAINTS }),
    "@local_config_platform//": hostAliases("host"),
    "@bazel_tools//tools": hostAliases("host_platform"),
    "@bazel_tools//platforms": (builder) => {
      hostAliases("host_platform", "target_platform")(builder);
      for (const name of ["os", ...SYSTEMS.split(" ")]) builder.add(alias, { name, actual: `@platforms//os:${name}` });
      for (const name of ["cpu", "arm", ...CPUS.split(" ")])
        builder.add(alias, { name, actual: `@platforms//cpu:${name}` });
    },
    "@bazel_tools//src/conditions": (builder) => {
      for (const [name, [system, cpu]] of Object.entries(CONDITIONS).map(
        ([key, value]) => [key, value.split("/")] as const,
      )) {
        builder.add(configSetting, {
          name,
          constraint_values: [`@platforms//os:${system}`, ...(cpu ? [`@platforms//cpu:${cpu}`] : [])],
        });
      }
    },
    "@bazel_tools//tools/allowlists/function_transition_allowlist": allowlist("function_transition_allowlist"),
    "@bazel_tools//tools/whitelists/function_transition_whitelist": allowlist("function_transition_whitelist"),
  },
};
