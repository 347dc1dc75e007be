import type { Depset } from "../depset/depset.ts";
import type { Diagnostic } from "../diagnostic/diagnostic.ts";
import type { Digest } from "../files/digest.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import type { FlagDefinitions, FlagValues } from "../loading/flag.ts";
import type { FileEntry, RegularFile } from "./file-state.ts";

/** A way to run a program. `sandboxed` is the best sandbox there is, and `symlink-tree` that one in particular. */
export type Strategy = "remote" | "sandboxed" | "symlink-tree" | "local";

/** A path that a spawn writes, relative to the execution root. */
export interface SpawnOutput {
  readonly path: string;
  readonly kind: "file" | "directory" | "symlink";
  /** Success does not depend on it being written. */
  readonly optional?: boolean | undefined;
}

/** One run of a program, as data, with nothing left to expand. */
export interface Spawn {
  /** The target that it is run for. */
  readonly label: string;
  readonly mnemonic: string;
  readonly description: string;
  /** Covers all that decides the result, and is the same in every checkout. */
  readonly key: Digest;
  readonly argv: readonly string[];
  /** The whole environment. */
  readonly env: Readonly<Record<string, string>>;
  readonly requirements: Readonly<Record<string, string>>;
  readonly execProperties: Readonly<Record<string, string>>;
  readonly timeoutSeconds?: number | undefined;
  /**
   * Everything it may read, parameter files included; `leavesOf` opens directories. Within a build, spawns
   * share the nodes that their actions share, so `foldDepset` can memoise work on them.
   */
  readonly inputs: Depset<FileEntry>;
  /** Programs outside the workspace that decide the result, by absolute path. */
  readonly hostTools: readonly FileEntry[];
  /** None exists when the spawn starts, but for an empty directory for each directory. Their parents do. */
  readonly outputs: readonly SpawnOutput[];
  /** The output that lists, in Makefile syntax, the files that were read. */
  readonly depfile?: string | undefined;
  /** A directory under the execution root that keeps its contents between runs, where an executor can offer that. */
  readonly scratchDirectory?: string | undefined;
  /** What flags and requirements allow, most preferred first. */
  readonly strategies: readonly Strategy[];
  /** Whether a cache may answer it, and whether one may keep a successful result. */
  readonly cache: { readonly read: boolean; readonly write: boolean };
}

/** What the build offers an executor for one spawn. */
export interface SpawnContext {
  /** The absolute directory that paths are relative to, where inputs are found and outputs are left. */
  readonly executionRoot: string;
  /** The absolute path at which to write standard output and error together. It is empty or absent at first. */
  readonly logFile: string;
  /** On abort, stop the work and then reject. */
  readonly signal: AbortSignal;
  /** Downloads any inputs that were left in a remote store. Call it before reading inputs, and let its error pass. */
  fetchInputs(): Promise<void>;
  /**
   * For caches, after a successful run that left its outputs on disk: those outputs, or nothing if the
   * result must not be kept, as when an input changed meanwhile.
   */
  shareableOutputs(): Promise<readonly FileEntry[] | undefined>;
}

/** How a spawn ended. A program's failure is a result; an executor's own is a `BuildError`. */
export interface SpawnResult {
  /** 128 plus the signal's number if one ended it. */
  readonly exitCode: number;
  readonly timedOut?: boolean | undefined;
  /** Who produced it, for statistics: `local`, `bubblewrap`, `disk cache hit`, `remote`. */
  readonly runner: string;
  /** A cache supplied it. */
  readonly cached?: boolean | undefined;
  /** How long the program ran, if that differs from how long `execute` took. */
  readonly durationMs?: number | undefined;
  /** Outputs that were not written to disk. The build asks `download` for those that it comes to need. */
  readonly deferred?: readonly FileEntry[] | undefined;
}

/** A file to bring from a remote store. */
export interface Download {
  /** Absolute. Its directory exists. */
  readonly destination: string;
  readonly state: RegularFile;
}

/** Turns spawns into results. Executors compose: a cache is one that wraps another. */
export interface Executor {
  /** How many spawns it can usefully be given at once. `--jobs` overrides it. */
  readonly jobs?: number | undefined;
  execute(spawn: Spawn, context: SpawnContext): Promise<SpawnResult>;
  /** Writes files of deferred outputs. If it throws a `BuildError`, the actions that made them run again. */
  download?(files: readonly Download[], signal: AbortSignal): Promise<void>;
}

/** What a plug-in is given for one build. */
export interface ExecutorSetup {
  readonly flags: FlagValues;
  /** The workspace's directory, which paths in flags are relative to. */
  readonly root: string;
  /** The executor to pass spawns on to. In the end that is the local one, which skips the strategy `remote`. */
  readonly next: Executor;
  /** Adds a warning to the build's result. Equal ones are reported once. */
  warn(diagnostic: Omit<Diagnostic, "severity">): void;
  /** Registers work for the end of the build, such as finishing uploads and closing connections. */
  onClose(close: () => MaybePromise<void>): void;
}

/** Puts an executor in front of the others, when its flags ask for one. */
export interface ExecutorPlugin {
  readonly name: string;
  /** Their scope is `request`. */
  readonly flags?: FlagDefinitions;
  /** Called once a build has its first spawn or download, so heavy modules belong in an `import()` here. */
  open(setup: ExecutorSetup): MaybePromise<Executor | undefined>;
}
