import type { FlagDefinition, FlagDefinitions } from "../loading/flag.ts";

const HOST_CPU =
  process.platform === "darwin"
    ? `darwin_${process.arch === "arm64" ? "arm64" : "x86_64"}`
    : ({ x64: "k8", arm64: "aarch64" }[process.arch as string] ?? process.arch);
const MODES = ["fastbuild", "dbg", "opt"];

function configuration(type: FlagDefinition["type"], help: string, rest?: Partial<FlagDefinition>): FlagDefinition {
  return { type, scope: "configuration", help, ...rest };
}

function check(help: string, isOn: boolean): FlagDefinition {
  return { type: "bool", scope: "workspace", help, default: isOn };
}

export const ANALYSIS_FLAGS: FlagDefinitions = {
  compilation_mode: configuration("string", "How to compile", {
    short: "c",
    default: "fastbuild",
    choices: MODES,
    forTools: "host_compilation_mode",
  }),
  host_compilation_mode: configuration("string", "How to compile tools", { default: "opt", choices: MODES }),
  cpu: configuration("string", "The name of the target CPU, for select() and output paths", {
    default: HOST_CPU,
    forTools: "host_cpu",
  }),
  host_cpu: configuration("string", "The name of the CPU that tools run on", { default: HOST_CPU }),
  define: configuration("list", "NAME=VALUE: a make variable, which select() can test too"),
  platforms: configuration("string", "The platform to build for", { forTools: false }),
  host_platform: configuration("string", "The platform that tools run on", { default: "@platforms//host:host" }),
  extra_toolchains: configuration("list", "Toolchains to prefer to the registered ones", { commaSeparated: true }),
  features: configuration("list", "Features to turn on, or with '-', off", { forTools: "host_features" }),
  host_features: configuration("list", "Features of tools"),
  action_env: configuration("list", "NAME=VALUE, or NAME to inherit: a variable of actions", {
    forTools: "host_action_env",
  }),
  host_action_env: configuration("list", "As --action_env, for actions that build tools"),
  incompatible_strict_action_env: configuration("bool", "Give actions a fixed PATH instead of the caller's", {
    aliases: ["experimental_strict_action_env"],
  }),
  // On, as it was until Bazel 8: a program written for either layout finds its files.
  legacy_external_runfiles: configuration("bool", "Also put runfiles of other repositories under external/", {
    default: true,
  }),
  minimum_os_version: configuration("string", "The oldest system to build for, which only Starlark rules read", {
    forTools: false,
  }),
  stamp: configuration("bool", "Whether rules should stamp their outputs", { forTools: false }),
  collect_code_coverage: configuration("bool", "Instrument code for coverage", { forTools: false }),
  instrumentation_filter: configuration("string", "Regular expressions for the labels to instrument; '-' excludes", {
    forTools: false,
  }),
  instrument_test_targets: configuration("bool", "Instrument the sources of tests too", { forTools: false }),
  test_arg: configuration("list", "An argument to add to every test's own", { forTools: false }),
  test_env: configuration("list", "NAME=VALUE, or NAME to inherit: a variable of tests", { forTools: false }),
  allow_analysis_failures: configuration("bool", "Turn a failure of analysis into AnalysisFailureInfo", {
    forTools: false,
  }),
  workspace_status_command: {
    type: "string",
    scope: "workspace",
    help: "A command that prints lines of KEY VALUE for stamped outputs; a change to a STABLE_ key rebuilds them",
  },
  embed_label: { type: "string", scope: "workspace", help: "The BUILD_EMBED_LABEL of stamped outputs" },
  check_visibility: check("Refuse dependencies that are not visible", true),
  check_testonly: check("Refuse dependencies on testonly targets from other targets", true),
  incompatible_enforce_config_setting_visibility: check("Check the visibility of select() conditions", true),
  incompatible_config_setting_private_default_visibility: check(
    "Give a config_setting its package's default visibility, rather than public",
    false,
  ),
  incompatible_visibility_private_attributes_at_definition: check(
    "Let a private attribute name whatever the rule's .bzl file can see",
    true,
  ),
  aspects: {
    type: "list",
    scope: "request",
    commaSeparated: true,
    help: "FILE%NAME: aspects to apply to the named targets",
  },
  aspects_parameters: { type: "list", scope: "request", help: "NAME=VALUE: an attribute of the aspects in --aspects" },
  output_groups: {
    type: "list",
    scope: "request",
    commaSeparated: true,
    help: "Output groups to build; '+' adds to the default ones, '-' removes",
  },
  run_validations: {
    type: "bool",
    scope: "request",
    default: true,
    help: "Build the _validation output group of every dependency",
  },
  skip_incompatible_explicit_targets: {
    type: "bool",
    scope: "request",
    help: "Skip incompatible targets even when they are named",
  },
};
