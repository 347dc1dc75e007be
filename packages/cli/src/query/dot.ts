import { topologicalOrder } from "@buildgraph/core";
import type { Listing } from "./listing.ts";

/** The graph in Graphviz's language. */
export function* dotGraph<Node>(listing: Listing<Node>): Iterable<string> {
  const { flags, dependenciesOf, nameOf } = listing;
  const nodes = topologicalOrder(listing);
  const groups = flags.bool("graph:factored") ? alike(nodes, dependenciesOf) : nodes.map((node) => [node]);
  const titles = new Map<Node, string>();
  for (const group of groups) {
    const title = titleOf(group.map(nameOf).sort(), flags.int("graph:node_limit"));
    for (const node of group) titles.set(node, title);
  }
  yield "digraph mygraph {";
  yield "  node [shape=box];";
  for (const [first] of groups) {
    const title = titles.get(first as Node);
    yield `  ${title}`;
    const successors = new Set(dependenciesOf(first as Node).map((node) => titles.get(node)));
    for (const successor of [...successors].sort()) yield `  ${title} -> ${successor}`;
  }
  yield "}";
}

/** Groups the nodes that have the same dependencies and the same dependants. */
function alike<Node>(nodes: readonly Node[], dependenciesOf: (node: Node) => readonly Node[]): Node[][] {
  const neighbours = new Map(nodes.map((node) => [node, [] as string[]]));
  const places = new Map(nodes.map((node, index) => [node, index]));
  for (const from of nodes) {
    for (const to of dependenciesOf(from)) {
      neighbours.get(from)?.push(`>${places.get(to)}`);
      neighbours.get(to)?.push(`<${places.get(from)}`);
    }
  }
  const groups = new Map<string, Node[]>();
  for (const [node, edges] of neighbours) {
    const key = edges.sort().join();
    const group = groups.get(key) ?? [];
    group.push(node);
    groups.set(key, group);
  }
  return [...groups.values()];
}

function titleOf(names: readonly string[], limit: number): string {
  const shown: string[] = [];
  let length = 0;
  for (const name of names) {
    length += name.length + 2;
    if (limit >= 0 && length > limit && shown.length > 0) break;
    shown.push(name.replace(/["\\]/g, "\\$&"));
  }
  if (shown.length < names.length) shown.push(`...and ${names.length - shown.length} more items`);
  return `"${shown.join("\\n")}"`;
}
