import type { Graph } from "../graph/node-kind.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import type { Label } from "../label/label.ts";
import type { Package } from "../loading/package.ts";
import { expandPattern } from "../loading/pattern-expansion.ts";
import { type Target, tagsOf } from "../loading/target.ts";
import { isTestSuite, suiteTestsNode } from "../loading/test-suite.ts";
import type { Request, Result } from "./request.ts";

/** What `Workspace.load` returns. */
export interface LoadResult extends Result {
  readonly targets: readonly Target[];
  /** The packages that the patterns cover. */
  readonly packages: readonly Package[];
}

export interface Selection {
  readonly targets: readonly Target[];
  readonly packages: readonly Package[];
  /** Labels that a pattern named by themselves, rather than through a wildcard or a suite. */
  readonly explicit: ReadonlySet<Label>;
}

/**
 * Applies patterns in order; one that starts with `-` subtracts. For a build, wildcards pass over
 * `manual` targets, and a test suite stands for its tests.
 */
export async function selectTargets(
  request: Request,
  graph: Graph,
  patterns: readonly string[],
  purpose: "load" | "build",
): Promise<Selection> {
  if (!Array.isArray(patterns)) throw new TypeError("patterns must be an array of strings");
  const context = await request.labelContext(graph);
  const targets = new Map<Label, Target>();
  const packages = new Set<Package>();
  const explicit = new Set<Label>();
  const slice = new TimeSlice();
  for (const pattern of patterns) {
    const isNegative = pattern.startsWith("-");
    const expansion = await expandPattern(graph, isNegative ? pattern.slice(1) : pattern, context);
    for (const error of expansion.errors) if (!request.mustStop) request.fail(error);
    for (const loaded of isNegative ? [] : expansion.packages) packages.add(loaded);
    for (const target of expansion.targets) {
      if (purpose === "build" && expansion.isWildcard && !isNegative && tagsOf(target).includes("manual")) continue;
      if (!expansion.isWildcard && !isNegative) explicit.add(target.label);
      for (const member of purpose === "build" && isTestSuite(target)
        ? await testsOf(request, graph, target)
        : [target]) {
        if (isNegative) targets.delete(member.label);
        else targets.set(member.label, member);
      }
      if (targets.size % 256 === 0 && slice.isOver) await slice.next();
    }
    if (request.mustStop) break;
  }
  for (const { warnings } of packages) for (const warning of warnings) request.report(warning);
  return { targets: [...targets.values()], packages: [...packages], explicit };
}

async function testsOf(request: Request, graph: Graph, suite: Target): Promise<readonly Target[]> {
  const [outcome] = await graph.settleAll(suiteTestsNode, [suite.label]);
  if (outcome?.ok) return outcome.value;
  request.fail(outcome?.error);
  return [];
}
