import type { TestSummary } from "../execution/testing/results.ts";
import type { BuildOptions, BuildResult } from "./build-result.ts";
import type { Result } from "./request.ts";

/** Options of `Workspace.test`. */
export interface TestOptions extends BuildOptions {
  /** Instrument the code, and write an LCOV file for each test. */
  readonly coverage?: boolean | undefined;
}

/** What `Workspace.test` returns. It is `ok` when the build succeeded and no test failed. */
export interface TestResult extends BuildResult {
  /** The first of these that applies. Bazel's exit codes for them are 1, 3, 4 and 0. */
  readonly outcome: "build-failed" | "tests-failed" | "no-tests" | "passed";
  /** The tests that the patterns and filters chose, sorted by label. */
  readonly tests: readonly TestSummary[];
  /** The absolute path of the report that `--combined_report=lcov` asks for. */
  readonly coverageReport: string | undefined;
}

export type Tested = Omit<TestResult, keyof Result | "outcome">;
