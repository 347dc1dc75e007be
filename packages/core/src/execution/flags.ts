import type { FlagDefinition, FlagDefinitions } from "../loading/flag.ts";

/** A flag that is read after analysis. */
export function flag(type: FlagDefinition["type"], help: string, rest?: Partial<FlagDefinition>): FlagDefinition {
  return { type, scope: "request", help, ...rest };
}

/** Flags that decide how actions run, and never which actions there are. */
export const EXECUTION_FLAGS: FlagDefinitions = {
  build: flag("bool", "Run the actions; --nobuild stops after analysis", { default: true }),
  jobs: flag("string", "How many actions run at once: a number, auto, or as in HOST_CPUS*.5", {
    short: "j",
    default: "auto",
  }),
  spawn_strategy: flag("string", "How to run actions, in order of preference: remote, sandboxed, local"),
  strategy: flag("list", "MNEMONIC=STRATEGIES: as --spawn_strategy, for one kind of action"),
  genrule_strategy: flag("string", "Short for --strategy=Genrule=STRATEGIES"),
  strategy_regexp: flag("list", "REGEX=STRATEGIES: as --strategy and before it, for actions whose description matches"),
  modify_execution_info: flag("list", "REGEX=+TAG,REGEX=-TAG: add or remove requirements of actions, by mnemonic"),
  incompatible_modify_execution_info_additive: flag("bool", "Apply every --modify_execution_info, not only the last"),
  sandbox_debug: flag("bool", "Keep the sandbox of an action that fails"),
  sandbox_default_allow_network: flag("bool", "Let sandboxed actions use the network unless tagged block-network", {
    default: true,
  }),
  sandbox_writable_path: flag("list", "A directory that sandboxed actions may write to"),
  disk_cache: flag("string", "A directory of action results, which checkouts and processes may share"),
  disk_cache_max_size: flag("string", "The size to which the disk cache is trimmed, such as 500M; 0 for no limit", {
    default: "10G",
    aliases: ["experimental_disk_cache_gc_max_size"],
  }),
  explain: flag("string", "A file in which to write why each action ran"),
  profile: flag("string", "A file in which to write a Chrome trace of the build"),
  symlink_prefix: flag("string", "The prefix of the links to outputs; '/' for no links", { default: "bazel-" }),
  experimental_convenience_symlinks: flag("string", "Whether to make, remove or leave the links to outputs", {
    default: "normal",
    choices: ["normal", "clean", "ignore", "log_only"],
  }),
  stored_graph: flag("bool", "Skip loading and analysis when nothing that they read has changed", { default: true }),
};

/** Flags that choose among the targets of a build. */
export const SELECTION_FLAGS: FlagDefinitions = {
  build_tag_filters: flag("list", "Build only targets with one of these tags, and none that has a '-'", {
    commaSeparated: true,
    replaces: true,
  }),
};
