// Walks of graphs that may be deep and may have cycles. None of them recurses.
import { TimeSlice } from "../graph/time-slice.ts";
import type { Universe } from "./universe.ts";

/** Nodes in breadth-first order, each with the node that it was first reached from. */
export type Reached<Node> = Map<Node, Node | undefined>;

const BATCH_SIZE = 1024;

/** What the roots depend on, within `depth` steps. `onEdge` hears of every edge that is followed. */
export async function explore<Node>(
  universe: Pick<Universe<Node>, "dependenciesOf">,
  roots: Iterable<Node>,
  depth: number = Number.POSITIVE_INFINITY,
  onEdge?: (from: Node, to: Node) => void,
): Promise<Reached<Node>> {
  const reached: Reached<Node> = new Map(Array.from(roots, (root) => [root, undefined]));
  const slice = new TimeSlice();
  let level = [...reached.keys()];
  for (let distance = 0; distance < depth && level.length > 0; distance++) {
    const next: Node[] = [];
    for (let start = 0; start < level.length; start += BATCH_SIZE) {
      for (const [index, successors] of (
        await universe.dependenciesOf(level.slice(start, start + BATCH_SIZE))
      ).entries()) {
        const from = level[start + index] as Node;
        for (const to of successors) {
          onEdge?.(from, to);
          if (reached.has(to)) continue;
          reached.set(to, from);
          next.push(to);
        }
      }
      if (slice.isOver) await slice.next();
    }
    level = next;
  }
  return reached;
}

/** Among all that `scope` depends on, what depends on `targets` within `depth` steps. */
export async function exploreBackwards<Node>(
  universe: Pick<Universe<Node>, "dependenciesOf">,
  scope: Iterable<Node>,
  isTarget: (node: Node) => boolean,
  depth?: number,
): Promise<Reached<Node>> {
  const dependants = new Map<Node, Node[]>();
  const closure = await explore(universe, scope, undefined, (from, to) => append(dependants, to, from));
  const dependenciesOf = async (nodes: readonly Node[]): Promise<Node[][]> =>
    nodes.map((node) => dependants.get(node) ?? []);
  return explore({ dependenciesOf }, [...closure.keys()].filter(isTarget), depth);
}

/** The way from a node back to the root that it was reached from. */
export function trail<Node>(reached: Reached<Node>, end: Node | undefined): Node[] {
  const path: Node[] = [];
  for (let node = end; node !== undefined; node = reached.get(node)) path.push(node);
  return path;
}

/** Adds a value to the list of a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** The strongly connected components, each after all that it depends on, by Tarjan's algorithm. */
export function components<Node>(nodes: Iterable<Node>, successorsOf: (node: Node) => Iterable<Node>): Node[][] {
  const found: Node[][] = [];
  const open: Node[] = [];
  /** A node's place in `open`, or infinity once its component is complete. */
  const places = new Map<Node, number>();
  const calls: { readonly place: number; readonly rest: Iterator<Node>; lowest: number }[] = [];
  const enter = (node: Node): void => {
    const place = open.push(node) - 1;
    places.set(node, place);
    calls.push({ place, rest: successorsOf(node)[Symbol.iterator](), lowest: place });
  };
  for (const root of nodes) {
    if (!places.has(root)) enter(root);
    for (let call = calls.at(-1); call; call = calls.at(-1)) {
      const { done, value } = call.rest.next();
      if (!done) {
        const place = places.get(value);
        if (place === undefined) enter(value);
        else call.lowest = Math.min(call.lowest, place);
        continue;
      }
      calls.pop();
      const caller = calls.at(-1);
      if (caller) caller.lowest = Math.min(caller.lowest, call.lowest);
      if (call.lowest < call.place) continue;
      const members = open.splice(call.place);
      for (const member of members) places.set(member, Number.POSITIVE_INFINITY);
      found.push(members);
    }
  }
  return found;
}
