import { analyzePatterns } from "./analyze.ts";
import type { BuildOptions, BuildResult } from "./build-result.ts";
import { BuildSession } from "./build-session.ts";
import { type BuildPlan, passesTagFilters, planBuild } from "./plan-build.ts";
import type { Request, Result } from "./request.ts";

export type Built = Omit<BuildResult, keyof Result>;

export const NOTHING_BUILT: Built = {
  targets: [],
  skipped: [],
  binDirectory: "",
  statistics: { total: 0, upToDate: 0, ran: 0, cached: 0, runners: {}, criticalPathMs: 0 },
};

export function build(request: Request, patterns: readonly string[], options: BuildOptions): Promise<Built> {
  return BuildSession.run(request, options, async (session) => {
    const filters = request.flags.list("build_tag_filters");
    const plan = await session.profile.phase("Load and analyze", () =>
      request.inGraph(async (graph) => {
        const steps = { aspects: options.aspects, filter: passesTagFilters.bind(undefined, filters) };
        return planBuild(request, graph, await analyzePatterns(request, graph, patterns, steps));
      }),
    );
    if (request.mustStop || !request.flags.bool("build")) return resultOf(plan, () => true, NOTHING_BUILT.statistics);
    return session.execute(plan, async (execution) => {
      const successes = await Promise.all(plan.goals.map(({ label, files }) => execution.build(label, files)));
      return resultOf(plan, (index) => successes[index] === true, execution.statistics);
    });
  });
}

/** What a build of `plan` returns, given which of its goals succeeded. */
export function resultOf(
  { targets, skipped, binDirectory }: Pick<BuildPlan, "targets" | "skipped" | "binDirectory">,
  succeeded: (index: number) => boolean,
  statistics: Built["statistics"],
): Built {
  return {
    targets: targets.map((target, index) => ({ ...target, success: succeeded(index) })),
    skipped,
    binDirectory,
    statistics,
  };
}
