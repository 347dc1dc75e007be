import type { TestOptions, WorkspaceEvent } from "@buildgraph/core";
import { EXIT, exitCodeOf } from "../exit-code.ts";
import { summarizeBuild } from "../output/build-summary.ts";
import { showTestEvent } from "../output/test-logs.ts";
import { summarizeTests } from "../output/test-summary.ts";
import { repeatedly } from "../watching.ts";
import { patternsOf } from "./build.ts";
import type { WorkspaceInvocation } from "./command.ts";

export { flags } from "./build.ts";

export function run(invocation: WorkspaceInvocation, options: TestOptions = {}): Promise<number> {
  return repeatedly(invocation, () => runTests(invocation, options));
}

async function runTests(invocation: WorkspaceInvocation, options: TestOptions): Promise<number> {
  const { workspace, request, terminal } = invocation;
  const onEvent = (event: WorkspaceEvent): void => {
    request.onEvent?.(event);
    showTestEvent(invocation, event);
  };
  const start = performance.now();
  const result = await workspace.test(patternsOf(invocation), { ...request, ...options, onEvent });
  summarizeBuild(invocation, result, performance.now() - start);
  if (result.coverageReport) terminal.message("info", `LCOV coverage report is located at ${result.coverageReport}`);
  await summarizeTests(invocation, result.tests);
  switch (result.outcome) {
    case "passed":
      return EXIT.success;
    case "tests-failed":
      return EXIT.testsFailed;
    case "no-tests":
      terminal.message("error", "No test targets were found, yet testing was requested");
      return EXIT.noTests;
    case "build-failed":
      return exitCodeOf(result) || EXIT.buildFailed;
  }
}
