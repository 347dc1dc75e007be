// Bazel's flags that would change a result, and that buildgraph lacks.

import { CommandError } from "../exit-code.ts";
import type { FlagReader, FlagUse } from "./flag-uses.ts";
import { truthOf } from "./flag-values.ts";

/** The command that a flag was given to, and its other flags. */
interface Circumstances {
  readonly command: string;
  readonly flags: FlagReader;
}

/** How to recognise an unsupported flag, and when it asks for nothing that is missing. */
interface UnsupportedFlag {
  readonly isSwitch: boolean;
  /** Every use counts, and not only the last. */
  readonly isRepeatable?: boolean;
  isHarmless(text: string, circumstances: Circumstances): boolean;
}

const offSwitch: UnsupportedFlag = { isSwitch: true, isHarmless: (text) => truthOf(text) === false };
const onSwitch: UnsupportedFlag = { isSwitch: true, isHarmless: (text) => truthOf(text) === true };
const settingIf = (isHarmless: UnsupportedFlag["isHarmless"]): UnsupportedFlag => ({
  isSwitch: false,
  isHarmless: (text, circumstances) => text === "" || isHarmless(text, circumstances),
});
const setting = (...harmless: string[]): UnsupportedFlag => settingIf((text) => harmless.includes(text));
const repeatable = (flag: UnsupportedFlag): UnsupportedFlag => ({ ...flag, isRepeatable: true });

const onlyWhen =
  (matters: (circumstances: Circumstances) => boolean) =>
  (flag: UnsupportedFlag): UnsupportedFlag => ({
    ...flag,
    isHarmless: (text, circumstances) => !matters(circumstances) || flag.isHarmless(text, circumstances),
  });
const inQueries = onlyWhen(({ command }) => command.endsWith("query"));
const inCoverage = onlyWhen(({ command, flags }) => command === "coverage" || flags.bool("collect_code_coverage"));
const withServers = onlyWhen(({ flags }) => Boolean(flags.string("remote_cache") || flags.string("remote_executor")));

const each = (names: string, flag: UnsupportedFlag): [string, UnsupportedFlag][] =>
  names.split(/\s+/).map((name) => [name, flag]);

/** Unsupported flags by name. A pack or a command that defines one of them takes it over. */
export const UNSUPPORTED_FLAGS: ReadonlyMap<string, UnsupportedFlag> = new Map([
  // C++ toolchains written in Starlark, and feedback-directed optimisation.
  ...each("crosstool_top host_crosstool_top", setting("@bazel_tools//tools/cpp:toolchain")),
  ...each(
    `compiler host_compiler grte_top host_grte_top ltobackendopt ltoindexopt per_file_ltobackendopt fdo_instrument
    fdo_optimize fdo_prefetch_hints fdo_profile cs_fdo_absolute_path cs_fdo_instrument cs_fdo_profile
    propeller_optimize propeller_optimize_absolute_cc_profile propeller_optimize_absolute_ld_profile memprof_profile
    xbinary_fdo proto_profile_path`,
    setting(),
  ),
  ["custom_malloc", setting("@bazel_tools//tools/cpp:malloc")],
  ["fission", settingIf((modes, { flags }) => !new RegExp(`yes|${flags.string("compilation_mode")}`).test(modes))],
  ...each("build_test_dwp save_temps experimental_omitfp", offSwitch),

  // Which targets are built, and for what.
  ...each("check_up_to_date check_tests_up_to_date compile_one_dependency build_manual_tests", offSwitch),
  ...each("experimental_sibling_repository_layout use_target_platform_for_tests", offSwitch),
  ...each("expand_test_suites analyze use_action_cache", onSwitch),
  ...each(
    `extra_execution_platforms platform_mappings target_environment auto_cpu_environment_group exec_aspects scl_config
    experimental_action_listener inject_repository vendor_dir downloader_config experimental_downloader_config`,
    setting(),
  ),
  ["package_path", setting("%workspace%")],

  // How actions and tests run. A sandbox sees the whole machine, and may write to /tmp.
  ["sandbox_add_mount_pair", repeatable(settingIf((pair) => new Set(pair.split(":")).size === 1))],
  ["sandbox_tmpfs_path", repeatable(setting("/tmp"))],
  ["sandbox_block_path", repeatable(setting())],
  ...each("invocation_policy python_top test_tmpdir", setting()),
  ...each("python_path python3_path", setting("python3")),
  ["shell_executable", setting("/bin/bash", "/usr/bin/bash")],
  ...each("force_python host_force_python python_version", setting("PY3", "py3")),
  ...each("sandbox_fake_username experimental_use_hermetic_linux_sandbox zip_undeclared_test_outputs", offSwitch),
  ...each(
    "coverage_report_generator coverage_output_generator coverage_support",
    inCoverage(settingIf((label) => label.startsWith("@bazel_tools//"))),
  ),
  ["experimental_use_llvm_covmap", inCoverage(offSwitch)],

  // Servers, and credentials for them.
  ...each(
    `credential_helper experimental_credential_helper google_credentials remote_proxy
    remote_default_platform_properties`,
    withServers(setting()),
  ),
  ["google_default_credentials", withServers(offSwitch)],

  // What is printed.
  ...each(
    "consistent_labels proto:definition_stack proto:instantiation_stack proto:include_synthetic_attribute_hash",
    inQueries(offSwitch),
  ),
  ...each("include_aspects proto:include_configurations", inQueries(onSwitch)),
  ["aspect_deps", inQueries(setting("conservative"))],
  ["transitions", inQueries(setting("none"))],
  ["show_config_fragments", inQueries(setting("off"))],
  ["show_make_env", offSwitch],
]);

/** Throws for the first unsupported flag that asks for something. A later use can take an earlier one back. */
export function refuseUnsupported(uses: readonly FlagUse[], circumstances: Circumstances): void {
  for (const use of uses) {
    const flag = UNSUPPORTED_FLAGS.get(use.name);
    const text = String(use.value);
    if (!flag || flag.isHarmless(text, circumstances)) continue;
    if (!flag.isRepeatable && uses.findLast(({ name }) => name === use.name) !== use) continue;
    const written = `--${flag.isSwitch && truthOf(text) === false ? "no" : ""}${use.name}`;
    const error = new CommandError(`${written} is not supported, and ignoring it could change the result`);
    error.place = use.place;
    throw error;
  }
}
