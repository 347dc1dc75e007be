import { appendFileSync, mkdirSync, renameSync, rmdirSync, writeFileSync } from "node:fs";
import { remove, statusOf, unlessRefused } from "../../files/disk-operations.ts";
import type { Execution } from "../execution.ts";
import type { Task, TaskResult } from "../task.ts";
import { junitReport } from "./junit.ts";
import { endOfLog, LogFollower } from "./log-follower.ts";
import type { TestAttempt, TestEvent, TestRun } from "./results.ts";
import {
  type PlannedTest,
  type RunPaths,
  type RunPosition,
  runPathsOf,
  type TestSettings,
  testTask,
} from "./test-task.ts";

/** What the wrapper and the test may leave beside `TEST_TMPDIR`. */
const SCRATCH_SUFFIXES = ["", ".running", ".sharded", ".splitlogs", ".unused"];

/** What running tests takes. */
export interface TestHost extends TestSettings {
  readonly execution: Execution;
  readonly signal: AbortSignal;
  emit(event: TestEvent): void;
  /** Reports a user's mistake. */
  fail(error: unknown): void;
}

/** Runs one shard of one repetition, as many times as it is allowed to fail. There is no result if it could not run. */
export async function performRun(
  test: PlannedTest,
  position: RunPosition,
  host: TestHost,
): Promise<TestRun | undefined> {
  const { root } = host.execution;
  const { policy } = test;
  const task = testTask(test, position, host);
  const paths = runPathsOf(test, position);
  const [log, xml, undeclared] = [root.locate(paths.log), root.locate(paths.xml), root.locate(paths.undeclaredOutputs)];
  const attempts: TestAttempt[] = [];
  for (;;) {
    const result = await attempt(test, task, paths, attempts.length === 0, host);
    if (!result) return undefined;
    const { exitCode, timedOut, durationMs, cached } = result;
    const status = timedOut ? "timeout" : exitCode === 0 ? "passed" : "failed";
    const last: TestAttempt = { status, exitCode, durationMs, log, xml };
    if (status !== "passed" && !cached && attempts.length + 1 < policy.attempts) {
      attempts.push(setAside(last, root.locate(`${paths.directory}/test_attempts`), attempts.length + 1));
      continue;
    }
    return {
      ...last,
      ...position,
      status: status === "passed" && attempts.length > 0 ? "flaky" : status,
      shardCount: Math.max(policy.shards, 1),
      runCount: policy.runs,
      cached,
      attempts: [...attempts, last],
      undeclaredOutputs: statusOf(undeclared) ? undeclared : undefined,
    };
  }
}

async function attempt(
  test: PlannedTest,
  task: Task,
  paths: RunPaths,
  isFirst: boolean,
  { execution, flags, emit }: TestHost,
): Promise<TaskResult | undefined> {
  const { root } = execution;
  const removeAll = (all: readonly string[]): void => {
    for (const path of all) remove(root.locate(path));
  };
  const scratch = SCRATCH_SUFFIXES.map((suffix) => paths.scratch + suffix);
  const stale = [
    `${paths.directory}/test_attempts`,
    `${paths.directory}/coverage.dat`,
    `${test.directory}/coverage.dat`,
  ];
  const follower =
    flags.string("test_output") === "streamed"
      ? new LogFollower((text) => emit({ type: "test-output", label: String(test.label), text }))
      : undefined;
  const result = await execution.run({
    ...task,
    onStart(logFile) {
      removeAll(isFirst ? [...scratch, ...stale] : scratch);
      follower?.follow(logFile);
    },
    onEnd(ended) {
      removeAll(scratch);
      // Only an empty directory can be removed this way.
      for (const suffix of ["", "_manifest"])
        unlessRefused(() => rmdirSync(root.locate(paths.undeclaredOutputs + suffix)));
      completeReport(test, ended, root.locate(paths.log), root.locate(paths.xml));
    },
  });
  if (result?.runner !== "") removeAll((task.paramFiles ?? []).map(({ path }) => path));
  follower?.finish(result && root.locate(paths.log));
  return result;
}

/** Says in the log why a test was stopped, and writes a report for one that wrote none. */
function completeReport({ label, policy }: PlannedTest, ended: TaskResult, log: string, xml: string): void {
  const { exitCode, timedOut, durationMs } = ended;
  if (timedOut) appendFileSync(log, `\n-- The test timed out after ${policy.timeoutSeconds} s. --\n`);
  if (statusOf(xml)?.size) return;
  const error = timedOut ? "timed out" : exitCode === 0 ? undefined : `exited with code ${exitCode}`;
  const name = [label.packageId.path, label.name].filter(Boolean).join("/");
  remove(xml);
  writeFileSync(xml, junitReport({ name, durationMs, error, output: endOfLog(log) }));
}

function setAside(failed: TestAttempt, directory: string, number: number): TestAttempt {
  const [log, xml] = [`${directory}/attempt_${number}.log`, `${directory}/attempt_${number}.xml`];
  mkdirSync(directory, { recursive: true });
  renameSync(failed.log, log);
  renameSync(failed.xml, xml);
  return { ...failed, log, xml };
}
