import { BuildError } from "../diagnostic/diagnostic.ts";
import { NOTHING_BUILT } from "./build.ts";
import { Request } from "./request.ts";
import type { WorkspaceState } from "./state.ts";
import type { TestOptions, TestResult } from "./test-result.ts";

export function test(state: WorkspaceState, _patterns: readonly string[], options: TestOptions): Promise<TestResult> {
  const empty = { ...NOTHING_BUILT, outcome: "build-failed" as const, tests: [], coverageReport: undefined };
  return Request.run<Omit<TestResult, "ok" | "diagnostics">>(state, options, empty, () => {
    throw new BuildError("unsupported", "test is not supported yet");
  });
}
