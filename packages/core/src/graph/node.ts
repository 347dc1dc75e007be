import type { NodeKind } from "./node-kind.ts";

export type AnyKind = NodeKind<unknown, unknown> & { readonly sync?: true };

/**
 * - `clean`: the outcome is current, and so is that of every dependency.
 * - `dirty`: something below changed; the outcome stands if no direct dependency turns out to differ.
 * - `stale`: must be computed.
 * - `running`: being checked or computed.
 */
export type NodeState = "clean" | "dirty" | "stale" | "running";

/** Dependencies that were asked for together, and may be checked together. */
export type Group = Node | readonly Node[];

/** A node waiting for the unfinished members of one group. */
export interface Wait {
  /** Absent when a request waits, which cannot be part of a cycle. */
  readonly waiter: Node | undefined;
  readonly nodes: readonly Node[];
  /** Members still running; zero once the wait is over, for whatever reason. */
  remaining: number;
  resolve(): void;
  reject(error: unknown): void;
}

export class Node {
  readonly kind: AnyKind;
  readonly key: unknown;
  state: NodeState = "stale";
  /** The value, or the error if `failed`. */
  result: unknown;
  failed = false;
  /** The revision at which the outcome last differed; zero before the first outcome. */
  changedAt = 0;
  /** The revision at which the outcome was last known to be current. */
  verifiedAt = 0;
  /** The revision of the last attempt to confirm it without waiting, which is not made twice. */
  probedAt = 0;
  /** Its outcome rests on a cycle rather than on its dependencies' values, so checking those proves nothing. */
  sawCycle = false;
  groups: readonly Group[] = [];
  /** Who waits for this node while it runs. */
  waits: Wait[] | undefined;
  /** Most nodes have one dependant, and few ever lose one. A list, which may repeat, becomes a set only then. */
  #dependants: Node | Node[] | Set<Node> | undefined;

  constructor(kind: AnyKind, key: unknown) {
    this.kind = kind;
    this.key = key;
  }

  get hasDependants(): boolean {
    return this.#dependants instanceof Set ? this.#dependants.size > 0 : this.#dependants !== undefined;
  }

  /** Replaces the dependencies, keeping the reverse edges true. */
  link(groups: readonly Group[]): void {
    for (const group of this.groups) for (const dependency of members(group)) dependency.#removeDependant(this);
    for (const group of groups) {
      if (group instanceof Node) group.#addDependant(this);
      else for (const dependency of group) dependency.#addDependant(this);
    }
    this.groups = groups;
  }

  /** Marks everything above this node for checking. */
  dirtyDependants(): void {
    const pending: Node[] = [this];
    const mark = (dependant: Node): void => {
      if (dependant.state !== "clean") return;
      dependant.state = dependant.sawCycle ? "stale" : "dirty";
      pending.push(dependant);
    };
    for (let node = pending.pop(); node; node = pending.pop()) {
      const dependants = node.#dependants;
      if (dependants instanceof Node) mark(dependants);
      else dependants?.forEach(mark);
    }
  }

  /**
   * Confirms a dirty node, and the dirty nodes beneath it, if that needs nothing computed. After an early
   * cutoff this clears the rest of the graph with no promise. It gives up at the first doubt.
   */
  confirmAtOnce(revision: number): boolean {
    if (this.state !== "dirty" || this.probedAt === revision) return false;
    this.probedAt = revision;
    const path: Node[] = [this];
    const groupsDone = [0];
    const membersDone = [0];
    for (let top = 0; top >= 0; ) {
      const node = path[top] as Node;
      const group = node.groups[groupsDone[top] as number];
      if (group === undefined) {
        node.state = "clean";
        node.verifiedAt = revision;
        top--;
        continue;
      }
      const position = membersDone[top] as number;
      const dependency = group instanceof Node ? group : (group[position] as Node);
      if (dependency.state === "dirty" && dependency.probedAt !== revision) {
        dependency.probedAt = revision;
        path[++top] = dependency;
        groupsDone[top] = 0;
        membersDone[top] = 0;
        continue;
      }
      if (dependency.state !== "clean" || dependency.changedAt > node.verifiedAt) return false;
      const isLast = group instanceof Node || position + 1 === group.length;
      membersDone[top] = isLast ? 0 : position + 1;
      if (isLast) (groupsDone[top] as number)++;
    }
    return true;
  }

  /** Takes an outcome. An equal value keeps the old object and the old change stamp, which is the early cutoff. */
  settle(failed: boolean, result: unknown, revision: number): void {
    if (failed || !this.holds(result)) {
      this.result = result;
      this.failed = failed;
      this.changedAt = revision;
    }
    this.verifiedAt = revision;
    this.state = "clean";
  }

  /** Whether the last outcome was a value equal to this one. */
  holds(value: unknown): boolean {
    if (this.changedAt === 0 || this.failed) return false;
    return Object.is(this.result, value) || (this.kind.equals?.(this.result, value) ?? false);
  }

  #addDependant(node: Node): void {
    const present = this.#dependants;
    if (present === undefined || present === node) this.#dependants = node;
    else if (present instanceof Set) present.add(node);
    else if (present instanceof Node) this.#dependants = [present, node];
    else if (present.at(-1) !== node) present.push(node);
  }

  #removeDependant(node: Node): void {
    if (Array.isArray(this.#dependants)) this.#dependants = new Set(this.#dependants);
    if (this.#dependants === node) this.#dependants = undefined;
    else if (this.#dependants instanceof Set) this.#dependants.delete(node);
  }
}

export function members(group: Group): readonly Node[] {
  return group instanceof Node ? [group] : group;
}
