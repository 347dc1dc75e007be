import type { Graph } from "../graph/node-kind.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import type { Label } from "../label/label.ts";
import type { Package } from "../loading/package.ts";
import { type Expansion, expandPattern } from "../loading/pattern-expansion.ts";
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
  const chosen = new Set<Target>();
  const packages = new Set<Package>();
  const explicit = new Set<Label>();
  let only: readonly Target[] | undefined;
  for (const pattern of patterns) {
    const isNegative = pattern.startsWith("-");
    const expansion = await expandPattern(graph, isNegative ? pattern.slice(1) : pattern, context);
    for (const error of expansion.errors) if (!request.mustStop) request.fail(error);
    const members = purpose === "build" ? await toBuild(request, graph, expansion, isNegative) : expansion.targets;
    if (isNegative) {
      for (const member of members) chosen.delete(member);
    } else {
      for (const loaded of expansion.packages) packages.add(loaded);
      for (const { label } of expansion.isWildcard ? [] : expansion.targets) explicit.add(label);
      if (patterns.length === 1) only = members;
      else for (const member of members) chosen.add(member);
    }
    if (request.mustStop) break;
  }
  for (const { warnings } of packages) for (const warning of warnings) request.report(warning);
  return { targets: only ?? [...chosen], packages: [...packages], explicit };
}

/** A package's manual targets and test suites. Remembering them spares each call a look at every target. */
const exceptions = new WeakMap<Package, readonly Target[]>();

function exceptionsOf(loaded: Package): readonly Target[] {
  let found = exceptions.get(loaded);
  if (!found) {
    found = loaded.rules.filter((target) => isTestSuite(target) || tagsOf(target).includes("manual"));
    exceptions.set(loaded, found);
  }
  return found;
}

async function toBuild(
  request: Request,
  graph: Graph,
  expansion: Expansion,
  isNegative: boolean,
): Promise<readonly Target[]> {
  const special = new Set<Target>(expansion.isWildcard ? [] : expansion.targets);
  const slice = new TimeSlice();
  for (const loaded of expansion.isWildcard ? expansion.packages : []) {
    for (const target of exceptionsOf(loaded)) special.add(target);
    if (slice.isOver) await slice.next();
  }
  if (special.size === 0) return expansion.targets;
  const members = new Set<Target>();
  for (const target of expansion.targets) {
    if (special.has(target) && expansion.isWildcard && !isNegative && tagsOf(target).includes("manual")) continue;
    if (!special.has(target) || !isTestSuite(target)) members.add(target);
    else for (const test of await testsOf(request, graph, target)) members.add(test);
  }
  return [...members];
}

async function testsOf(request: Request, graph: Graph, suite: Target): Promise<readonly Target[]> {
  const [outcome] = await graph.settleAll(suiteTestsNode, [suite.label]);
  if (outcome?.ok) return outcome.value;
  request.fail(outcome?.error);
  return [];
}
