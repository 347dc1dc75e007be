import type { CommandFlags } from "./flag-uses.ts";

/** The options that come before the command's name. */
export const STARTUP_FLAGS: CommandFlags = {
  output_base: { type: "string", help: "The directory for this workspace's outputs" },
  output_user_root: { type: "string", help: "The directory in which each workspace gets an output base" },
  bazelrc: { type: "list", help: "Another .bazelrc to read; /dev/null ends the list" },
  system_rc: { type: "bool", default: true, help: "Read /etc/bazel.bazelrc" },
  workspace_rc: { type: "bool", default: true, help: "Read the workspace's .bazelrc" },
  home_rc: { type: "bool", default: true, help: "Read ~/.bazelrc" },
  ignore_all_rc_files: { type: "bool", help: "Read no .bazelrc at all" },
};

/** These tune Bazel's server and its JVM, and there is neither. */
export const SERVER_SWITCHES: readonly string[] =
  `autodetect_server_javabase batch batch_cpu_scheduling block_for_lock client_debug
  deep_execroot expand_configs_in_place experimental_oom_more_eagerly experimental_run_in_user_cgroup
  fatal_event_bus_exceptions host_jvm_debug idle_server_tasks master_bazelrc preemptible quiet
  shutdown_on_low_sys_mem unlimit_coredumps watchfs windows_enable_symlinks write_command_log`.split(/\s+/);
/** As `SERVER_SWITCHES`, and they take a value. */
export const SERVER_SETTINGS: readonly string[] =
  `command_port connect_timeout_secs digest_function experimental_cgroup_parent
  failure_detail_out host_jvm_args host_jvm_profile install_base io_nice_level local_startup_timeout_secs
  macos_qos_class max_idle_secs server_javabase server_jvm_out unix_digest_hash_attribute_name`.split(/\s+/);

/** A command line, cut at the command's name. */
export interface SplitCommandLine {
  readonly startup: readonly string[];
  readonly command: string | undefined;
  readonly words: readonly string[];
}

/** Finds the command's name, which is the first word that is not a startup option or the value of one. */
export function splitCommandLine(words: readonly string[]): SplitCommandLine {
  let index = 0;
  for (let word = words[0]; word?.startsWith("-") && !COMMAND_FLAGS.has(word); word = words[index]) {
    const name = word.slice(2);
    const takesValue = SERVER_SETTINGS.includes(name) || (STARTUP_FLAGS[name]?.type ?? "bool") !== "bool";
    index += takesValue ? 2 : 1;
  }
  const command = words[index];
  return {
    startup: words.slice(0, index),
    command: command && (COMMAND_FLAGS.get(command) ?? command),
    words: words.slice(index + 1),
  };
}

const COMMAND_FLAGS = new Map([
  ["-h", "help"],
  ["-help", "help"],
  ["--help", "help"],
  ["--version", "version"],
]);
