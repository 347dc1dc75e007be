import { isOpenCondition } from "../analysis/access-checks.ts";
import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import { labelsIn } from "../loading/attribute-value.ts";
import { isVisible } from "../loading/package-group.ts";
import { describeKind, type Target } from "../loading/target.ts";
import { isTest, isTestSuite, suiteTestsNode } from "../loading/test-suite.ts";
import { attributeTexts, queriedAttribute } from "./attributes.ts";
import type { QueryFunction, QueryFunctions } from "./evaluation.ts";
import { javaRegex } from "./java-regex.ts";
import { explore, exploreBackwards, trail } from "./traversal.ts";
import type { Universe } from "./universe.ts";

/** The functions that every kind of query has. */
export function commonFunctions<Node>(): QueryFunctions<Node> {
  type Nodes = ReadonlySet<Node>;
  const matching = (textOf: (target: Target) => string): QueryFunction<Node> => ({
    parameters: ["word", "set"],
    evaluate(universe, pattern: string, nodes: Nodes) {
      const regex = javaRegex(pattern);
      return where(universe, nodes, (target) => regex.test(textOf(target)));
    },
  });
  return {
    deps: {
      parameters: ["set", "number"],
      evaluate: async (universe, nodes: Nodes, depth?: number) => (await explore(universe, nodes, depth)).keys(),
    },
    rdeps: { parameters: ["set", "set", "number"], evaluate: dependants },
    allpaths: { parameters: ["set", "set"], evaluate: dependants },
    somepath: { parameters: ["set", "set"], evaluate: somePath },
    some: {
      parameters: ["set", "number"],
      evaluate(_, nodes: Nodes, count: number = 1) {
        if (nodes.size === 0) throw new BuildError("invalid-query", "the argument of some() is an empty set");
        return [...nodes].slice(0, count);
      },
    },
    kind: matching(describeKind),
    filter: matching(({ label }) => String(label)),
    attr: { parameters: ["word", "word", "set"], evaluate: withAttribute },
    labels: { parameters: ["word", "set"], evaluate: labelled },
    tests: { parameters: ["set"], evaluate: testsOf },
    executables: {
      parameters: ["set"],
      evaluate: (universe, nodes: Nodes) =>
        where(universe, nodes, (target) => target.kind === "rule" && target.rule.executable && !target.rule.test),
    },
    visible: { parameters: ["set", "set"], evaluate: visibleTo },
  };
}

function where<Node>(universe: Universe<Node>, nodes: Iterable<Node>, test: (target: Target) => boolean): Node[] {
  return [...nodes].filter((node) => test(universe.targetOf(node)));
}

export async function dependants<Node>(
  universe: Universe<Node>,
  scope: Iterable<Node>,
  nodes: ReadonlySet<Node>,
  depth?: number,
): Promise<Iterable<Node>> {
  return (await exploreBackwards(universe, scope, (node) => nodes.has(node), depth)).keys();
}

async function somePath<Node>(universe: Universe<Node>, from: Iterable<Node>, to: ReadonlySet<Node>): Promise<Node[]> {
  const reached = await explore(universe, from);
  const nearest = [...reached.keys()].find((node) => to.has(node));
  return trail(reached, nearest).reverse();
}

function withAttribute<Node>(universe: Universe<Node>, name: string, pattern: string, nodes: Iterable<Node>): Node[] {
  const regex = javaRegex(pattern);
  return where(
    universe,
    nodes,
    (target) => target.kind === "rule" && attributeTexts(target, name).some((text) => regex.test(text)),
  );
}

async function labelled<Node>(universe: Universe<Node>, name: string, nodes: Iterable<Node>): Promise<Node[]> {
  const found = Array.from(nodes, (node) => {
    const target = universe.targetOf(node);
    if (target.kind !== "rule") return [];
    // The other entries of a visibility look like labels, but name no target.
    const labels = name === "visibility" ? target.visibility.groups : labelsIn(queriedAttribute(target, name) ?? null);
    return universe.resolve(node, labels);
  });
  return (await Promise.all(found)).flat();
}

async function testsOf<Node>(universe: Universe<Node>, nodes: Iterable<Node>): Promise<Node[]> {
  const { graph, fail } = universe.host;
  const found = [where(universe, nodes, isTest) as readonly Node[]];
  for (const suite of where(universe, nodes, isTestSuite)) {
    const [outcome] = await graph.settleAll(suiteTestsNode, [universe.targetOf(suite).label]);
    if (!outcome?.ok) fail(asBuildError(outcome?.error));
    const labels = outcome?.ok ? outcome.value.map(({ label }) => label) : [];
    found.push(await universe.resolve(suite, labels));
  }
  return found.flat();
}

async function visibleTo<Node>(universe: Universe<Node>, from: Iterable<Node>, nodes: Iterable<Node>): Promise<Node[]> {
  const { graph } = universe.host;
  const packages = new Set(Array.from(from, (node) => universe.targetOf(node).label.packageId));
  const isVisibleToAll = async (target: Target): Promise<boolean> => {
    if (target.kind === "rule" && target.rule.name === "config_setting" && isOpenCondition(graph, target)) return true;
    for (const packageId of packages) if (!(await isVisible(graph, target, packageId))) return false;
    return true;
  };
  const visible: Node[] = [];
  for (const node of nodes) if (await isVisibleToAll(universe.targetOf(node))) visible.push(node);
  return visible;
}
