import type { BuildStatistics } from "../execution/events.ts";
import type { AnalyzeOptions } from "./analyze.ts";
import type { Result } from "./request.ts";

/** Options of calls that run actions. */
export interface BuildOptions extends AnalyzeOptions {
  /** Send an `action-explained` event for each action that runs, as the flag `explain` also does. */
  readonly explain?: boolean | undefined;
}

/** How to start a built executable. Paths are absolute. */
export interface Runnable {
  readonly executable: string;
  /** The top of its runfiles tree. Absent for a plain file, such as the output of a `genrule`. */
  readonly runfilesDirectory: string | undefined;
  /** Where it expects to start. */
  readonly workingDirectory: string;
  /** The `args` attribute, expanded. */
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** Variables to take from the caller's environment. */
  readonly inheritedEnv: readonly string[];
  readonly isTest: boolean;
}

/** What became of one target that was asked for. */
export interface BuiltTarget {
  readonly label: string;
  /** The name of its rule. Absent for a file. */
  readonly rule: string | undefined;
  /** Whether all its outputs are up to date. Under `--nobuild`, whether it was analysed. */
  readonly success: boolean;
  /**
   * The files of the requested output groups, relative to the execution root.
   * Those under `bazel-out` resolve from the workspace's root too.
   */
  readonly outputs: readonly string[];
  readonly run: Runnable | undefined;
}

/** What `Workspace.build` returns. */
export interface BuildResult extends Result {
  /** The targets that were analysed without error. */
  readonly targets: readonly BuiltTarget[];
  /** Labels of the targets that are incompatible with the platform. */
  readonly skipped: readonly string[];
  /** The directory that `bazel-bin` links to, relative to the execution root. Empty if analysis did not start. */
  readonly binDirectory: string;
  readonly statistics: BuildStatistics;
}
