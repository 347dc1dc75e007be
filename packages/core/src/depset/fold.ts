import type { Depset } from "./depset.ts";

/** Where a fold keeps the values of nodes: a `Map` or a `WeakMap`. */
export interface FoldMemo<Node, V> {
  get(node: Node): V | undefined;
  set(node: Node, value: V): unknown;
}

/** The memo of `foldDepset`. */
export type DepsetMemo<T, V> = FoldMemo<Depset<T>, V>;

/** Computes a value for each node from those of its children, once for all calls that share `memo`, at any depth. */
export function foldDepset<T, V extends NonNullable<unknown>>(
  set: Depset<T>,
  memo: DepsetMemo<T, V>,
  combine: (node: Depset<T>, children: V[]) => V,
): V {
  return foldGraph(set, (node) => node.transitive, memo, combine);
}

/** As `foldDepset`, for any graph without cycles. */
export function foldGraph<Node, V extends NonNullable<unknown>>(
  root: Node,
  childrenOf: (node: Node) => readonly Node[],
  memo: FoldMemo<Node, V>,
  combine: (node: Node, children: V[]) => V,
): V {
  const pending = [root];
  for (let node = pending.at(-1); node; node = pending.at(-1)) {
    if (memo.get(node) === undefined) {
      const height = pending.length;
      const children = childrenOf(node);
      for (const child of children) if (memo.get(child) === undefined) pending.push(child);
      if (pending.length > height) continue;
      const values = children.map((child) => memo.get(child) as V);
      memo.set(node, combine(node, values));
    }
    pending.pop();
  }
  return memo.get(root) as V;
}
