import type { Depset } from "./depset.ts";

/** Where `foldDepset` keeps the values of nodes: a `Map` or a `WeakMap`. */
export interface DepsetMemo<T, V> {
  get(node: Depset<T>): V | undefined;
  set(node: Depset<T>, value: V): unknown;
}

/** Computes a value for each node from those of its children, once for all calls that share `memo`, at any depth. */
export function foldDepset<T, V extends NonNullable<unknown>>(
  set: Depset<T>,
  memo: DepsetMemo<T, V>,
  combine: (node: Depset<T>, children: V[]) => V,
): V {
  const pending = [set];
  for (let node = pending.at(-1); node; node = pending.at(-1)) {
    if (memo.get(node) === undefined) {
      const height = pending.length;
      for (const child of node.transitive) if (memo.get(child) === undefined) pending.push(child);
      if (pending.length > height) continue;
      const children = node.transitive.map((child) => memo.get(child) as V);
      memo.set(node, combine(node, children));
    }
    pending.pop();
  }
  return memo.get(set) as V;
}
