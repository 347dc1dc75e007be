import type { Graph } from "../graph/node-kind.ts";
import type { Target } from "../loading/target.ts";
import { analyzePatterns } from "./analyze.ts";
import type { BuildOptions, BuildResult } from "./build-result.ts";
import { BuildSession } from "./build-session.ts";
import { type BuildPlan, passesTagFilters, planBuild } from "./plan-build.ts";
import type { Request, Result } from "./request.ts";
import { type Provenance, StoredGraph } from "./stored-graph.ts";

export type Built = Omit<BuildResult, keyof Result>;

export const NOTHING_BUILT: Built = {
  targets: [],
  skipped: [],
  binDirectory: "",
  statistics: { total: 0, upToDate: 0, ran: 0, cached: 0, runners: {}, criticalPathMs: 0 },
};

export function build(request: Request, patterns: readonly string[], options: BuildOptions): Promise<Built> {
  return BuildSession.run(request, options, async (session) => {
    const stored = StoredGraph.for(request, patterns, options);
    // Once this workspace has analysed a request, its own graph is the quicker.
    const isWarm = stored?.key === request.state.lastAnalyzed?.key;
    const built = stored && !isWarm ? await buildFromStore(request, session, stored) : undefined;
    return built ?? analyzeAndBuild(request, session, patterns, options, stored);
  });
}

async function buildFromStore(
  request: Request,
  session: BuildSession,
  stored: StoredGraph,
): Promise<Built | undefined> {
  const { profile } = session;
  const summary = await profile.phase("Check the stored graph", () => stored.open());
  if (!summary) return undefined;
  for (const warning of summary.warnings) request.report(warning);
  if (!request.flags.bool("build")) return resultOf(summary, () => true, NOTHING_BUILT.statistics);
  const last = stored.lastSuccess();
  if (last && (await profile.phase("Check the files", () => session.enter(summary, last.stands)))) {
    return resultOf(summary, () => true, { ...NOTHING_BUILT.statistics, total: last.actions, upToDate: last.actions });
  }
  const actions = await profile.phase("Read the stored actions", () => stored.readActions());
  return actions && execute(request, session, { ...summary, ...actions }, stored);
}

async function analyzeAndBuild(
  request: Request,
  session: BuildSession,
  patterns: readonly string[],
  { aspects }: BuildOptions,
  stored: StoredGraph | undefined,
): Promise<Built> {
  const { state, flags } = request;
  const filters = flags.list("build_tag_filters");
  const analyze = async (graph: Graph): Promise<[BuildPlan, Provenance | undefined]> => {
    const filter = (target: Target): boolean => passesTagFilters(filters, target);
    const analysis = await analyzePatterns(request, graph, patterns, { aspects, filter });
    const plan = await planBuild(request, graph, analysis);
    const last = state.lastAnalyzed;
    // A pending change means that another call has already dropped an observation that this analysis rests on.
    if (!stored || !flags.bool("build") || request.failed || state.evaluator.hasPendingChanges)
      return [plan, undefined];
    // The analysis went on without something, such as a registry, that may be there next time.
    if (state.evaluator.hasTransientFailures) return [plan, undefined];
    state.lastAnalyzed = { key: stored.key, analysis: analysis.reachable };
    if (last?.key === stored.key && last.analysis === analysis.reachable) return [plan, undefined];
    return [plan, { observations: state.observer.observations(), warnings: request.diagnostics }];
  };
  const [plan, provenance] = await session.profile.phase("Load and analyze", () => request.inGraph(analyze));
  if (request.mustStop || !flags.bool("build")) return resultOf(plan, () => true, NOTHING_BUILT.statistics);
  if (provenance) await session.profile.phase("Store the graph", () => stored?.save(plan, provenance));
  return execute(request, session, plan, provenance && stored);
}

/** `stored` is the stored form of this very plan, if there is one. */
function execute(
  request: Request,
  session: BuildSession,
  plan: BuildPlan,
  stored: StoredGraph | undefined,
): Promise<Built> {
  return session.execute(plan, async (execution) => {
    const successes = await Promise.all(plan.goals.map(({ label, files }) => execution.build(label, files)));
    const { statistics } = execution;
    const sightings = stored && !request.failed && !execution.isStopped ? execution.sightings() : undefined;
    if (sightings) stored?.saveSuccess(statistics.total, sightings);
    return resultOf(plan, (index) => successes[index] === true, statistics);
  });
}

/** What a build of `plan` returns, given which of its goals succeeded. */
export function resultOf(
  { targets, skipped, binDirectory }: Pick<BuildPlan, "targets" | "skipped" | "binDirectory">,
  succeeded: (index: number) => boolean,
  statistics: Built["statistics"],
): Built {
  return {
    targets: targets.map(({ label, rule, outputs, run }, index) => ({
      label,
      rule,
      outputs,
      run,
      success: succeeded(index),
    })),
    skipped,
    binDirectory,
    statistics,
  };
}
