import type { ConfiguredTarget } from "../analysis/configured-target.ts";
import { foldGraph } from "../depset/fold.ts";
import type { Execution } from "../execution/execution.ts";
import { combineCoverage } from "../execution/testing/coverage.ts";
import type { TestStatus, TestSummary } from "../execution/testing/results.ts";
import { TestRunner } from "../execution/testing/test-runner.ts";
import type { PlannedTest } from "../execution/testing/test-task.ts";
import { compareText } from "../label/label.ts";
import { NOTHING_BUILT, resultOf } from "./build.ts";
import type { BuildSession } from "./build-session.ts";
import type { Request } from "./request.ts";
import { planTests, type TestPlan } from "./test-plan.ts";
import type { Tested, TestOptions } from "./test-result.ts";

export async function buildAndTest(
  request: Request,
  session: BuildSession,
  patterns: readonly string[],
  options: TestOptions,
): Promise<Tested> {
  const plan = await session.profile.phase("Load and analyze", () =>
    request.inGraph((graph) => planTests(request, graph, patterns, options)),
  );
  if (request.mustStop || !request.flags.bool("build")) {
    return { ...resultOf(plan.build, () => true, NOTHING_BUILT.statistics), tests: [], coverageReport: undefined };
  }
  // An execution may start over, and a test that has finished stays finished.
  const finished = new Map<string, TestSummary>();
  const finish = (summary: TestSummary): void => {
    finished.set(summary.label, summary);
    request.emit({ type: "test-finished", test: summary });
  };
  const tested = await session.execute(plan.build, async (execution) => {
    const remaining = plan.tests.filter(({ label }) => !finished.has(String(label)));
    const successes = await execute(request, plan, remaining, execution, finish);
    const reports = [...finished.values()].flatMap(({ coverage }) => coverage ?? []);
    const combines = request.flags.string("combined_report") === "lcov" && reports.length > 0;
    return {
      ...resultOf(plan.build, (index) => successes[index] === true, execution.statistics),
      coverageReport: combines ? combineCoverage(execution.root.path, reports) : undefined,
    };
  });
  const reasonOf = whyNotRun(request, plan);
  for (const label of plan.chosen.keys()) {
    if (!finished.has(label))
      finish({ label, status: reasonOf(label), cached: false, durationMs: 0, runs: [], coverage: undefined });
  }
  return { ...tested, tests: [...finished.values()].sort((left, right) => compareText(left.label, right.label)) };
}

/** Each test starts as soon as it is built, but exclusive ones wait for all else. Says which goals were built. */
async function execute(
  request: Request,
  { build, runUnder }: TestPlan,
  tests: readonly PlannedTest[],
  execution: Execution,
  finish: (summary: TestSummary) => void,
): Promise<boolean[]> {
  const { flags, signal, state } = request;
  const runner = new TestRunner({
    execution,
    flags,
    signal,
    runUnder,
    environment: state.observer.surroundings.environment,
    collectors: state.setup.catalogue.packs.flatMap(({ coverage }) => coverage ?? []),
    emit: (event) => request.emit(event),
    fail: (error) => request.fail(error),
  });
  const building = build.goals.map(({ label, files }) => execution.build(label, files));
  const built = new Map(build.goals.map(({ label }, index) => [label, building[index]]));
  const runAll = async (exclusive: boolean): Promise<void> => {
    const running = tests
      .filter(({ policy }) => policy.exclusive === exclusive)
      .map(async (planned) => {
        const summary = (await built.get(planned.label)) && (await runner.run(planned));
        if (summary) finish(summary);
      });
    await Promise.all(running);
  };
  const [successes] = await Promise.all([Promise.all(building), runAll(false)]);
  await runAll(true);
  return successes;
}

function whyNotRun(request: Request, { chosen, build }: TestPlan): (label: string) => TestStatus {
  const skipped = new Set(build.skipped);
  const blamed = new Set(
    request.diagnostics.filter(({ severity }) => severity === "error").map(({ target }) => target),
  );
  const memo = new Map<ConfiguredTarget, boolean>();
  const isBroken = (root: ConfiguredTarget): boolean =>
    foldGraph(
      root,
      ({ dependencies }) => dependencies,
      memo,
      ({ label }, below) => blamed.has(String(label)) || below.includes(true),
    );
  return (label) => {
    const target = chosen.get(label);
    return skipped.has(label) ? "skipped" : !target || isBroken(target) ? "failed-to-build" : "no-status";
  };
}
