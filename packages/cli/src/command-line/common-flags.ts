import type { CommandFlags } from "./flag-uses.ts";

const TRI_STATE = { type: "string", choices: ["yes", "no", "auto"], default: "auto" } as const;

/** The flags of every command. */
export const COMMON_FLAGS: CommandFlags = {
  config: { type: "list", help: "Add the flags of the .bazelrc lines for COMMAND:NAME" },
  enable_platform_specific_config: { type: "bool", help: "Add --config=linux or --config=macos, where it is defined" },
  announce_rc: { type: "bool", help: "Show the flags that .bazelrc files supply" },
  flag_alias: { type: "list", help: "NAME=LABEL: let --NAME stand for a build setting" },
  client_env: { type: "list", help: "NAME=VALUE: a variable to assume, unless the environment has it" },
  subcommands: {
    type: "string",
    short: "s",
    choices: ["true", "false", "pretty_print"],
    default: "false",
    help: "Show the command of each action that runs",
  },
  verbose_failures: { type: "bool", help: "Show the command of an action that fails" },
  output_filter: { type: "string", help: "Show what succeeding actions print only for labels that match this pattern" },
  show_result: { type: "int", default: 1, help: "List the targets' files if there are at most this many targets" },
  test_summary: {
    type: "string",
    choices: ["short", "terse", "detailed", "testcase", "none"],
    default: "short",
    help: "What to list after tests: every test, those that did not pass, their cases too, counts of cases, or nothing",
  },
  color: { ...TRI_STATE, help: "Colour the output" },
  curses: { ...TRI_STATE, help: "Redraw progress in place" },
  show_progress: { type: "bool", default: true, help: "Show progress" },
  ui_actions_shown: { type: "int", default: 8, help: "How many running actions the live progress lists" },
  ui_event_filters: {
    type: "list",
    commaSeparated: true,
    help: "Kinds of message to show, such as error; with '-', to hide, as in -info,-debug",
  },
};

/** Flags that stand for others. */
export const SHORTHANDS: ReadonlyMap<string, readonly string[]> = new Map([
  ["remote_download_all", ["--remote_download_outputs=all"]],
  ["remote_download_minimal", ["--remote_download_outputs=minimal"]],
  ["remote_download_toplevel", ["--remote_download_outputs=toplevel"]],
  ["expunge_async", ["--expunge"]],
]);
