/** How one start of a test's program ended. */
export type AttemptStatus = "passed" | "failed" | "timeout";

/**
 * - `flaky`: it passed, but only after failing.
 * - `failed-to-build`: it, or something that it needs, did not build.
 * - `skipped`: it is incompatible with the platform.
 * - `no-status`: the call stopped before it had run.
 */
export type TestStatus = AttemptStatus | "flaky" | "failed-to-build" | "skipped" | "no-status";

/** One start of a test's program. Paths are absolute. */
export interface TestAttempt {
  readonly status: AttemptStatus;
  readonly exitCode: number;
  readonly durationMs: number;
  /** Its standard output and error. */
  readonly log: string;
  /** Its JUnit report. */
  readonly xml: string;
}

/** One shard of one repetition of a test. `log` and the like are those of its last attempt. */
export interface TestRun extends Omit<TestAttempt, "status"> {
  readonly status: AttemptStatus | "flaky";
  /** From 1 to `shardCount`. */
  readonly shard: number;
  readonly shardCount: number;
  /** From 1 to `runCount`. */
  readonly run: number;
  readonly runCount: number;
  /** The result is an earlier one, from this workspace or from a cache. */
  readonly cached: boolean;
  /** Every attempt, in order. */
  readonly attempts: readonly TestAttempt[];
  /** The directory of the files that it left in `TEST_UNDECLARED_OUTPUTS_DIR`, if it left any. */
  readonly undeclaredOutputs: string | undefined;
}

/** What became of one test. */
export interface TestSummary {
  readonly label: string;
  readonly status: TestStatus;
  /** It has runs, and all are cached. */
  readonly cached: boolean;
  /** That of its longest run. */
  readonly durationMs: number;
  readonly runs: readonly TestRun[];
  /** The absolute path of its LCOV file, when coverage was collected. */
  readonly coverage: string | undefined;
}

/** Progress of tests. A run that is not cached is also an action, with the mnemonic `TestRunner`. */
export type TestEvent =
  /** Under `--test_output=streamed`, what a test has just printed. */
  | { readonly type: "test-output"; readonly label: string; readonly text: string }
  /** Sent for cached runs too. */
  | { readonly type: "test-run-finished"; readonly label: string; readonly run: TestRun }
  /** Sent once for each test of the result. */
  | { readonly type: "test-finished"; readonly test: TestSummary };

export function isFailure(status: TestStatus): boolean {
  return status === "failed" || status === "timeout";
}
