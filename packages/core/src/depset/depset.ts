import { BuildError } from "../diagnostic/diagnostic.ts";
import { compact, NONE } from "./lists.ts";
import { Markable } from "./markable.ts";

/** The order in which a depset lists its elements. `default` lists as `postorder` and mixes with any order. */
export type DepsetOrder = "default" | "postorder" | "preorder" | "topological";

/** The optional arguments of `depset`. */
export interface DepsetOptions<T> {
  readonly order?: DepsetOrder | undefined;
  readonly transitive?: readonly Depset<T>[] | undefined;
}

const ORDERS: readonly string[] = ["default", "postorder", "preorder", "topological"];

/** An immutable set that shares structure with the sets it was merged from. Make one with `depset`. */
export class Depset<T> {
  static readonly empty: Depset<never> = new Depset("default", NONE, NONE);

  readonly order: DepsetOrder;
  readonly direct: readonly T[];
  /** The sets merged into this one; none is empty. */
  readonly transitive: readonly Depset<T>[];
  /** Some element, so that the type of the contents is known without a walk. */
  readonly sample: T | undefined;
  /** Marks the node for the walk in progress, which is several times cheaper than a set of visited nodes. */
  #visitedBy: symbol | undefined;

  private constructor(order: DepsetOrder, direct: readonly T[], transitive: readonly Depset<T>[]) {
    this.order = order;
    this.direct = direct;
    this.transitive = transitive;
    this.sample = direct.length > 0 ? direct[0] : transitive[0]?.sample;
  }

  /** The union of `direct` and `transitive`, in time proportional to their lengths alone. */
  static merge<T>(order: DepsetOrder, direct: readonly T[], transitive: readonly Depset<T>[]): Depset<T> {
    let hasEmptyChild = false;
    for (const child of transitive) {
      if (child.isEmpty) hasEmptyChild = true;
      else if (child.order !== order && child.order !== "default" && order !== "default") {
        throw new BuildError("depset-order", `depset order '${order}' is incompatible with order '${child.order}'`);
      }
    }
    const children = hasEmptyChild ? transitive.filter((child) => !child.isEmpty) : transitive;
    if (direct.length === 0) {
      if (children.length === 0 && order === "default") return Depset.empty;
      if (children.length === 1 && children[0]?.order === order) return children[0];
    }
    return new Depset(order, ownCopy(direct, order), ownCopy(children, order));
  }

  get isEmpty(): boolean {
    return this.direct.length === 0 && this.transitive.length === 0;
  }

  /**
   * The elements, each once, in this set's order. Elements are the same when they are identical, or,
   * given `identify`, when it returns identical values for them.
   */
  toArray(identify?: (element: T) => unknown): T[] {
    if (this.transitive.length === 0 && this.direct.length < 2) return this.direct.slice();
    const all = this.#walk();
    const elements = identify ? uniqueBy(all, identify) : all.length < 2 ? all : Markable.distinct(all);
    return this.order === "topological" ? elements.reverse() : elements;
  }

  /** Visits each node once. A topological set is walked backwards in postorder, and reversed at the end. */
  #walk(): T[] {
    const walk = Symbol();
    const elements: T[] = [];
    const nodes: Depset<T>[] = [this];
    const positions = [0];
    for (let top = 0; top >= 0; ) {
      const { order, direct, transitive } = nodes[top] as Depset<T>;
      const position = positions[top] as number;
      if (position === 0 && order === "preorder") for (const element of direct) elements.push(element);
      if (position < transitive.length) {
        positions[top] = position + 1;
        const child = transitive[order === "topological" ? transitive.length - 1 - position : position] as Depset<T>;
        if (child.#visitedBy === walk) continue;
        child.#visitedBy = walk;
        nodes[++top] = child;
        positions[top] = 0;
        continue;
      }
      if (order === "topological") for (let i = direct.length - 1; i >= 0; i--) elements.push(direct[i] as T);
      else if (order !== "preorder") for (const element of direct) elements.push(element);
      top--;
    }
    return elements;
  }
}

/** Makes a depset of `direct` and everything in `options.transitive`. */
export function depset<T>(direct: readonly T[] = NONE, options?: DepsetOptions<T>): Depset<T> {
  const order = options?.order ?? "default";
  if (order !== "default" && !ORDERS.includes(order)) {
    throw new BuildError("depset-order", `invalid depset order '${order}': expected one of ${ORDERS.join(", ")}`);
  }
  return Depset.merge(order, direct, options?.transitive ?? NONE);
}

/** Whether a value is a depset of what `test` accepts. One element decides, as all of a Starlark depset's have one type. */
export function isDepsetOf(value: unknown, test: (element: unknown) => boolean): boolean {
  return value instanceof Depset && (value.isEmpty || test(value.sample));
}

/** A backwards walk would keep the last of two duplicates, so a topological node drops them beforehand. */
function ownCopy<T>(items: readonly T[], order: DepsetOrder): readonly T[] {
  return order === "topological" && items.length > 1 ? [...new Set(items)] : compact(items);
}

function uniqueBy<T>(items: readonly T[], identify: (item: T) => unknown): T[] {
  const seen = new Set<unknown>();
  return items.filter((item) => seen.size < seen.add(identify(item)).size);
}
