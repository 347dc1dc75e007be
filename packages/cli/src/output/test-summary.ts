import type { TestStatus, TestSummary } from "@buildgraph/core";
import type { WorkspaceInvocation } from "../commands/command.ts";
import type { Colour, Terminal } from "./terminal.ts";
import type { TestCase } from "./test-cases.ts";
import { count, seconds } from "./wording.ts";

/** In the order of the list, which ends with what most needs attention. */
const STATUSES: Readonly<Record<TestStatus, readonly [word: string, colour: Colour]>> = {
  passed: ["PASSED", "green"],
  skipped: ["SKIPPED", "yellow"],
  "no-status": ["NO STATUS", "magenta"],
  flaky: ["FLAKY", "magenta"],
  timeout: ["TIMEOUT", "red"],
  failed: ["FAILED", "red"],
  "failed-to-build": ["FAILED TO BUILD", "red"],
};
const ORDER = Object.keys(STATUSES);
const STATUS_COLUMN = 78;

/** Whether a test ran, and did not pass. */
export function hasFailed({ status }: TestSummary): boolean {
  return status === "failed" || status === "timeout";
}

/** Prints a line for each test and the totals, as `--test_summary` asks. */
export async function summarizeTests(invocation: WorkspaceInvocation, tests: readonly TestSummary[]): Promise<void> {
  const { terminal, flags } = invocation;
  const style = flags.string("test_summary");
  if (style === "none" || tests.length === 0) return;
  const reader = style === "detailed" || style === "testcase" ? await import("./test-cases.ts") : undefined;
  const allCases: TestCase[] = [];
  for (const test of tests.toSorted((one, other) => ORDER.indexOf(one.status) - ORDER.indexOf(other.status))) {
    const cases = reader ? test.runs.flatMap(({ xml }) => reader.readTestCases(xml)) : [];
    for (const testCase of cases) allCases.push(testCase);
    if (style === "testcase" || (style === "terse" && test.status === "passed")) continue;
    const lines = [headline(test, terminal), ...filesOf(test).map((path) => `  ${path}`)];
    for (const { status, name } of cases) {
      const [word, colour] = STATUSES[status];
      lines.push(`    ${terminal.paint(colour, word.padEnd(7), "result")} ${name}`);
    }
    terminal.print(`${lines.join("\n")}\n`);
  }
  if (reader) terminal.print(`${caseTotals(allCases)}\n`);
  terminal.print(`\n${totals(tests)}\n`);
}

function headline(test: TestSummary, terminal: Terminal): string {
  const { label, status, cached, runs, durationMs } = test;
  const [word, colour] = STATUSES[status];
  const mark = cached ? "(cached) " : "";
  const attempts = runs.flatMap((run) => run.attempts);
  const failures = `${attempts.filter((attempt) => attempt.status !== "passed").length} out of ${attempts.length}`;
  const tally =
    status === "passed" || attempts.length < 2 ? "" : `${status === "flaky" ? ", failed" : ""} in ${failures}`;
  const time = runs.length > 0 ? ` in ${seconds(durationMs, 1)}` : "";
  const name = label.padEnd(STATUS_COLUMN - mark.length - word.length);
  return `${name} ${mark}${terminal.paint(colour, word, "result")}${tally}${time}`;
}

function filesOf({ runs, coverage }: TestSummary): string[] {
  const failures = runs.flatMap(({ attempts }) => attempts).filter(({ status }) => status !== "passed");
  return [...failures.map(({ log }) => log), ...(coverage ? [coverage] : [])];
}

function totals(tests: readonly TestSummary[]): string {
  const having = (...statuses: TestStatus[]): number => tests.filter(({ status }) => statuses.includes(status)).length;
  const parts = (
    [
      [having("passed", "flaky"), "test passes", "tests pass"],
      [having("failed-to-build"), "fails to build", "fail to build"],
      [having("failed", "timeout"), "fails", "fail"],
      [having("skipped", "no-status"), "was skipped", "were skipped"],
    ] as const
  ).flatMap(([number, one, many]) => (number > 0 ? [count(number, one, many)] : []));
  const last = parts.pop();
  const executed = tests.filter(({ runs, cached }) => runs.length > 0 && !cached).length;
  return `Executed ${executed} out of ${count(tests.length, "test")}: ${parts.length > 0 ? `${parts.join(", ")} and ` : ""}${last}.`;
}

function caseTotals(cases: readonly TestCase[]): string {
  const having = (status: TestCase["status"]): number => cases.filter((each) => each.status === status).length;
  const tally = `${having("passed")} passing, ${having("skipped")} skipped and ${having("failed")} failing`;
  return `Test cases: finished with ${tally} out of ${count(cases.length, "test case")}`;
}
