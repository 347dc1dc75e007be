// Bazel's flags that would change a result, and that buildgraph lacks.

/** How to recognise an unsupported flag, and the values with which it asks for nothing. */
export interface UnsupportedFlag {
  readonly isSwitch: boolean;
  readonly harmless: readonly string[];
}

const offSwitch: UnsupportedFlag = { isSwitch: true, harmless: ["false"] };
const onSwitch: UnsupportedFlag = { isSwitch: true, harmless: ["true"] };
const setting = (...harmless: string[]): UnsupportedFlag => ({ isSwitch: false, harmless: ["", ...harmless] });
const each = (names: string, flag: UnsupportedFlag): [string, UnsupportedFlag][] =>
  names.split(/\s+/).map((name) => [name, flag]);

/** Unsupported flags by name. A pack that defines one of them takes it over. */
export const UNSUPPORTED_FLAGS: ReadonlyMap<string, UnsupportedFlag> = new Map([
  // C++ toolchains written in Starlark, and feedback-directed optimisation.
  ...each("crosstool_top host_crosstool_top", setting("@bazel_tools//tools/cpp:toolchain")),
  ...each(
    `compiler host_compiler grte_top host_grte_top custom_malloc ltobackendopt
    ltoindexopt per_file_ltobackendopt fdo_instrument fdo_optimize fdo_prefetch_hints fdo_profile cs_fdo_instrument
    cs_fdo_profile propeller_optimize memprof_profile xbinary_fdo`,
    setting(),
  ),
  ["fission", setting("no")],
  ...each("build_test_dwp save_temps experimental_use_llvm_covmap experimental_omitfp", offSwitch),

  // Which targets are built, and for what.
  ...each("check_up_to_date check_tests_up_to_date compile_one_dependency build_manual_tests", offSwitch),
  ...each("experimental_sibling_repository_layout", offSwitch),
  ...each("expand_test_suites analyze use_action_cache", onSwitch),
  ...each(
    `extra_execution_platforms platform_mappings target_environment experimental_action_listener inject_repository
    vendor_dir downloader_config experimental_downloader_config`,
    setting(),
  ),
  ["package_path", setting("%workspace%")],

  // How actions and tests run.
  ...each(
    `modify_execution_info strategy_regexp sandbox_add_mount_pair sandbox_block_path sandbox_tmpfs_path
    test_tmpdir coverage_report_generator coverage_output_generator coverage_support invocation_policy python_path python_top`,
    setting(),
  ),
  ["shell_executable", setting("/bin/bash", "/usr/bin/bash")],
  ...each("force_python host_force_python python_version", setting("PY3", "py3")),
  ...each("sandbox_fake_username experimental_use_hermetic_linux_sandbox", offSwitch),

  // Credentials.
  ...each("credential_helper experimental_credential_helper google_credentials remote_proxy", setting()),
  ["google_default_credentials", offSwitch],
]);
