import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Node, Wait } from "./node.ts";

/** One node on a cycle. */
export interface CycleMember {
  /** The name of the node's kind. */
  readonly kind: string;
  readonly key: unknown;
}

/** Nodes need each other's values. */
export class CycleError extends BuildError {
  /** Each member needs the next, and the last needs the first. */
  readonly path: readonly CycleMember[];

  constructor(path: readonly CycleMember[], names: readonly string[]) {
    super("cycle", `cycle in the dependency graph:\n    ${[...names, names[0]].join("\n -> ")}`);
    this.path = path;
  }
}

export function cycleError(nodes: readonly Node[]): CycleError {
  const names = nodes.map(({ kind, key }) => kind.describe?.(key) ?? `${kind.name}(${String(key)})`);
  return new CycleError(
    nodes.map(({ kind, key }) => ({ kind: kind.name, key })),
    names,
  );
}

/** Finds nodes that wait on each other in a ring, by a depth-first search with a stack of its own. */
export function findCycle(blocked: ReadonlyMap<Node, readonly Wait[]>): Node[] | undefined {
  const finished = new Set<Node>();
  const depths = new Map<Node, number>();
  const path: Node[] = [];
  const unvisited: Iterator<Node>[] = [blocked.keys()];
  for (let top = unvisited.at(-1); top; top = unvisited.at(-1)) {
    const next = top.next();
    if (next.done) {
      unvisited.pop();
      const left = path.pop();
      if (left) finished.add(left);
      continue;
    }
    const node = next.value;
    const waits = blocked.get(node);
    if (!waits || finished.has(node)) continue;
    const depth = depths.get(node);
    if (depth !== undefined) return path.slice(depth);
    depths.set(node, path.length);
    path.push(node);
    unvisited.push(waits.flatMap((wait) => wait.nodes).values());
  }
  return undefined;
}
