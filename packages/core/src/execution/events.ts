/** Names an action in events. */
export interface ActionSummary {
  /** The path of its first output, which no other action of the build has. */
  readonly id: string;
  readonly label: string;
  readonly mnemonic: string;
  readonly description: string;
  /** Whether it builds a tool. */
  readonly isTool: boolean;
}

/** How far a build has come, in actions. Those that are up to date count as done. */
export interface Progress {
  readonly done: number;
  readonly total: number;
}

/** One reason why an action ran. */
export interface Reason {
  readonly kind: "new" | "forced" | "input" | "argument" | "variable" | "tool" | "output" | "setting";
  /** The path or name of what changed. */
  readonly subject?: string | undefined;
  readonly message: string;
}

/** How sandboxed actions are kept from undeclared files. */
export type SandboxKind = "bubblewrap" | "symlink-tree";

/** Progress of execution. An action that is up to date sends nothing. */
export type ExecutionEvent =
  /** Another build of this workspace is running, in the process `pid`. */
  | { readonly type: "waiting-for-lock"; readonly pid: number }
  /** Sent before a build's first sandboxed action. `reason` says why it is not bubblewrap. */
  | { readonly type: "sandbox-chosen"; readonly sandbox: SandboxKind; readonly reason?: string | undefined }
  /** Sent before `action-started`, when explanations were asked for. */
  | { readonly type: "action-explained"; readonly action: ActionSummary; readonly reasons: readonly Reason[] }
  | {
      readonly type: "action-started";
      readonly action: ActionSummary;
      readonly progress: Progress;
      /** Absent for actions that start no program. `directory` is the execution root. */
      readonly command?:
        | {
            readonly argv: readonly string[];
            readonly env: Readonly<Record<string, string>>;
            readonly directory: string;
          }
        | undefined;
    }
  | {
      readonly type: "action-finished";
      readonly action: ActionSummary;
      readonly progress: Progress;
      /** A failure is followed by a diagnostic, which does not repeat `output`. */
      readonly status: "succeeded" | "failed" | "cancelled";
      /** As `SpawnResult.runner`, or `internal`. */
      readonly runner: string;
      readonly durationMs: number;
      /** What it printed. The middle of a very long text is left out. */
      readonly output: string;
    };

/** What a build did. */
export interface BuildStatistics {
  /** Actions that the targets need. */
  readonly total: number;
  /** Actions whose outputs were already right. */
  readonly upToDate: number;
  /** Actions that ran, here or remotely. */
  readonly ran: number;
  /** Actions that a disk or remote cache answered. */
  readonly cached: number;
  /** `ran` and `cached` together, by runner. */
  readonly runners: Readonly<Record<string, number>>;
  readonly criticalPathMs: number;
}
