import { isFailure } from "../execution/testing/results.ts";
import { NOTHING_BUILT } from "./build.ts";
import { BuildSession } from "./build-session.ts";
import { Request } from "./request.ts";
import type { WorkspaceState } from "./state.ts";
import type { Tested, TestOptions, TestResult } from "./test-result.ts";

const NOTHING_TESTED: Tested = { ...NOTHING_BUILT, tests: [], coverageReport: undefined };

export async function test(
  state: WorkspaceState,
  patterns: readonly string[],
  options: TestOptions,
): Promise<TestResult> {
  const result = await Request.run<Tested>(state, options, NOTHING_TESTED, async (request) => {
    const { buildAndTest } = await import("./test-execution.ts");
    return BuildSession.run(request, options, (session) => buildAndTest(request, session, patterns, options));
  });
  const statuses = result.tests.map(({ status }) => status);
  if (!result.ok) return { ...result, outcome: "build-failed" };
  if (statuses.some(isFailure)) return { ...result, ok: false, outcome: "tests-failed" };
  return {
    ...result,
    outcome: statuses.some((status) => status === "passed" || status === "flaky") ? "passed" : "no-tests",
  };
}
