import { components } from "./traversal.ts";

/** The answer to a query: some nodes, and the edges among them. */
export interface QueryGraph<Node> {
  readonly targets: readonly Node[];
  /** The direct dependencies of one of `targets` that are among them too. */
  readonly dependenciesOf: (node: Node) => readonly Node[];
}

/** The nodes with each before all that it depends on, cycles aside. Ties follow Bazel's `--order_output=full`. */
export function topologicalOrder<Node>({ targets, dependenciesOf }: QueryGraph<Node>): Node[] {
  const places = new Map(targets.map((node, index) => [node, index]));
  const byPlace = (left: Node, right: Node): number => (places.get(left) ?? 0) - (places.get(right) ?? 0);
  return components(targets, (node) => dependenciesOf(node).toSorted(byPlace))
    .reverse()
    .flat();
}

/**
 * The length of the shortest or longest path to each node from one that nothing depends on, lowest first.
 * The nodes of a cycle share a rank.
 */
export function ranksOf<Node>({ targets, dependenciesOf }: QueryGraph<Node>, path: "min" | "max"): Map<Node, number> {
  const ranks = new Map<Node, number>();
  const pick = (left: number | undefined, right: number): number => Math[path](left ?? right, right);
  for (const members of components(targets, dependenciesOf).reverse()) {
    const rank = members.flatMap((node) => ranks.get(node) ?? []).reduce<number | undefined>(pick, undefined) ?? 0;
    for (const node of members.flatMap((member) => dependenciesOf(member)))
      ranks.set(node, pick(ranks.get(node), rank + 1));
    for (const node of members) ranks.set(node, rank);
  }
  const ranked = targets.map((node) => [node, ranks.get(node) ?? 0] as const);
  return new Map(ranked.sort(([, left], [, right]) => left - right));
}
