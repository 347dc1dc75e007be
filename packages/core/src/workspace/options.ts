import { spellingHint } from "../diagnostic/spelling.ts";
import type { Executor, ExecutorPlugin } from "../execution/executor.ts";
import type { FileSystem } from "../files/file-system.ts";
import type { Flags } from "../loading/flag.ts";
import type { Loader } from "../loading/loader.ts";
import type { RulePack } from "../loading/rule-pack.ts";
import type { WorkspaceEvent } from "./events.ts";

/** The argument of `openWorkspace`. */
export interface WorkspaceOptions {
  /** The workspace's directory. */
  readonly root: string;
  readonly loader: Loader;
  readonly rules?: readonly RulePack[] | undefined;
  /** Runs every program of a build, in place of the local and sandboxed strategies. */
  readonly executor?: Executor | undefined;
  /** Executors that stand in front of that one, the last foremost. The disk cache stands in front of them all. */
  readonly executorPlugins?: readonly ExecutorPlugin[] | undefined;
  /** Where loading and analysis read files. Actions always read the disk. */
  readonly fileSystem?: FileSystem | undefined;
  /** The directory for outputs. By default, one for this workspace under `$XDG_CACHE_HOME/buildgraph`. */
  readonly outputBase?: string | undefined;
  /** By default `process.env`, as it is at each call. */
  readonly environment?: Readonly<Record<string, string | undefined>> | undefined;
  /** Flags of every call. A call's own replace them, name by name. */
  readonly flags?: Flags | undefined;
  /** Hears the events of every call. */
  readonly onEvent?: ((event: WorkspaceEvent) => void) | undefined;
}

/** Options of every call to a workspace. */
export interface RequestOptions {
  readonly flags?: Flags | undefined;
  /** Aborting stops the work, and then rejects the call with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** Hears the events of this call, and the progress of any loading that overlaps it. */
  readonly onEvent?: ((event: WorkspaceEvent) => void) | undefined;
  /** Where relative patterns start, as a path from the root. */
  readonly directory?: string | undefined;
}

export const WORKSPACE_OPTIONS: readonly (keyof WorkspaceOptions)[] = [
  "root",
  "loader",
  "rules",
  "executor",
  "executorPlugins",
  "fileSystem",
  "outputBase",
  "environment",
  "flags",
  "onEvent",
];
export const REQUEST_OPTIONS: readonly (keyof RequestOptions)[] = ["flags", "signal", "onEvent", "directory"];

/** A misspelt option would otherwise be ignored in silence. */
export function refuseUnknownOptions(call: string, options: object, known: readonly string[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new TypeError(
    `${call} has no option '${unknown}'; ${spellingHint(unknown, known) ?? `it takes ${known.join(", ") || "none"}`}`,
  );
}
