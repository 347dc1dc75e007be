import type { Configuration } from "../analysis/configuration.ts";
import type { ConfiguredTarget } from "../analysis/configured-target.ts";
import { configuredTargetNode } from "../analysis/configured-target-node.ts";
import { InstrumentedFilesInfo } from "../analysis/providers.ts";
import { quoteForShell } from "../analysis/shell-words.ts";
import { Depset, depset } from "../depset/depset.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { testlogsDirectory } from "../execution/layout.ts";
import { type TestPolicies, testPolicies } from "../execution/testing/policy.ts";
import { defaultInstrumentationFilter, testFilter } from "../execution/testing/selection.ts";
import type { PlannedTest, TestSettings } from "../execution/testing/test-task.ts";
import type { Graph } from "../graph/node-kind.ts";
import { joinPath, Label } from "../label/label.ts";
import type { Target } from "../loading/target.ts";
import { analyzePatterns } from "./analyze.ts";
import { selectTargets } from "./load.ts";
import { type BuildPlan, passesTagFilters, planBuild } from "./plan-build.ts";
import type { Request } from "./request.ts";
import type { TestOptions } from "./test-result.ts";

/** A build, and the tests to run within it. */
export interface TestPlan {
  readonly build: BuildPlan;
  /** The tests that the patterns and filters chose, each with its analysis if that succeeded. */
  readonly chosen: ReadonlyMap<string, ConfiguredTarget | undefined>;
  readonly tests: readonly PlannedTest[];
  readonly runUnder: TestSettings["runUnder"];
}

export async function planTests(
  request: Request,
  graph: Graph,
  patterns: readonly string[],
  { aspects, coverage }: TestOptions,
): Promise<TestPlan> {
  const shouldRun = testFilter(request.flags);
  const policyOf = testPolicies(request.flags);
  if (coverage) {
    const { targets } = await selectTargets(request, graph, patterns, "build");
    const usual = defaultInstrumentationFilter(targets.filter(shouldRun).map(({ label }) => label));
    const isGiven = request.flags.has("instrumentation_filter");
    request.overrideFlags({ collect_code_coverage: true, ...(isGiven ? {} : { instrumentation_filter: usual }) });
  }
  const { flags } = request;
  const chosen = new Map<string, ConfiguredTarget | undefined>();
  const filter = (target: Target): boolean => {
    if (!shouldRun(target))
      return !flags.bool("build_tests_only") && passesTagFilters(flags.list("build_tag_filters"), target);
    chosen.set(String(target.label), undefined);
    return true;
  };
  const analysis = await analyzePatterns(request, graph, patterns, { aspects, filter });
  const analyzed = analysis.targets.filter((target) => chosen.has(String(target)) && target.launch?.test);
  for (const target of analyzed) chosen.set(String(target), target);
  const tests = analyzed.map((target) => plannedTest(target, policyOf));
  const runUnder = await runUnderOf(request, graph, analysis.configuration);
  const extra = [depset(runUnder.files), ...tests.map(({ launch }) => depset([launch.runfilesTree]))];
  return { build: await planBuild(request, graph, analysis, extra), chosen, tests, runUnder };
}

function plannedTest(target: ConfiguredTarget, policyOf: TestPolicies): PlannedTest {
  const { label, launch, configuration } = target;
  if (!launch?.test || !configuration) throw new TypeError(`${label} is not a test`);
  const info = target.get(InstrumentedFilesInfo);
  return {
    label,
    launch,
    properties: launch.test,
    policy: policyOf(String(label), launch.test),
    directory: `${testlogsDirectory(configuration.binDirectory)}/${joinPath(label.packageId.execPath, label.name)}`,
    instrumented: configuration.bool("collect_code_coverage")
      ? { sources: info?.instrumented_files ?? Depset.empty, metadata: info?.metadata_files ?? Depset.empty }
      : undefined,
  };
}

async function runUnderOf(request: Request, graph: Graph, configuration: Configuration): Promise<TestPlan["runUnder"]> {
  const text = request.flags.string("run_under").trim();
  const name = /^(\/\/|@)\S*/.exec(text)?.[0];
  if (name === undefined) return { prefix: text, files: [] };
  const label = Label.parse(name, await request.labelContext(graph));
  const { executable } = await graph.get(configuredTargetNode, configuration.key(label));
  if (!executable) throw new BuildError("not-executable", `--run_under: '${label}' is not executable`);
  return {
    prefix: `"$root"/${quoteForShell(executable.path)}${text.slice(name.length)}`,
    files: executable.runfilesTree ? [executable, executable.runfilesTree] : [executable],
  };
}
