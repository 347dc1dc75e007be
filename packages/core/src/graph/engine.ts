/**
 * Brings nodes up to date. A change marks everything above it dirty. A dirty node then checks its
 * groups of dependencies in the order in which it asked for them, and is recomputed at the first that
 * changed: later ones may no longer be wanted, and may not even be computable.
 */

import { BuildError, isSystemError } from "../diagnostic/diagnostic.ts";
import { type AnyKind, type Group, members, Node } from "./node.ts";
import type { MaybePromise, Service } from "./node-kind.ts";
import { Reader } from "./reader.ts";
import { Scheduler } from "./scheduler.ts";
import { Cancellation } from "./signals.ts";

/** How many revisions a disposable node outlives its last use. */
const GRACE_REVISIONS = 16;

export class Engine {
  revision = 1;
  /** Covers one busy period; aborted when the last request leaves while nodes still run. */
  cancellation = new Cancellation();
  /** Nodes whose failure may not recur, to be tried again by the next request. */
  readonly transient = new Set<Node>();
  readonly scheduler: Scheduler;
  readonly services: ReadonlyMap<Service<unknown>, unknown>;
  readonly #tables = new Map<AnyKind, Map<unknown, Node>>();
  #isNested = false;

  constructor(services: ReadonlyMap<Service<unknown>, unknown>, onIdle: () => void) {
    this.services = services;
    this.scheduler = new Scheduler(onIdle);
  }

  node(kind: AnyKind, key: unknown): Node {
    let table = this.#tables.get(kind);
    if (!table) {
      table = new Map();
      this.#tables.set(kind, table);
    }
    const identity = kind.identify ? kind.identify(key) : key;
    let node = table.get(identity);
    if (!node) {
      node = new Node(kind, key);
      table.set(identity, node);
    }
    return node;
  }

  /** Forgets disposable nodes that nothing has needed lately. Nothing may be running. */
  sweep(): void {
    if (this.revision % GRACE_REVISIONS !== 0) return;
    const pending = [...this.#tables].flatMap(([kind, table]) => (kind.disposable ? [...table.values()] : []));
    for (let node = pending.pop(); node; node = pending.pop()) {
      const { kind, key, groups } = node;
      if (node.hasDependants || node.verifiedAt > this.revision - GRACE_REVISIONS) continue;
      this.#tables.get(kind)?.delete(kind.identify ? kind.identify(key) : key);
      node.link([]);
      for (const dependency of groups.flatMap(members)) if (dependency.kind.disposable) pending.push(dependency);
    }
  }

  /** Starts whichever of `nodes` are not current, and returns a promise only if some are unfinished. */
  demand(waiter: Node | undefined, nodes: readonly Node[]): Promise<void> | undefined {
    let unfinished: Node[] | undefined;
    // Backwards, because the scheduler runs the last one first.
    for (let index = nodes.length - 1; index >= 0; index--) {
      const node = nodes[index] as Node;
      if (node.state === "clean" || node.confirmAtOnce(this.revision)) continue;
      if (node.kind.sync) {
        this.updateNow(node);
        continue;
      }
      if (node.state !== "running") {
        const isDirty = node.state === "dirty";
        this.scheduler.start(node, () => void (isDirty ? this.#verify(node) : this.#compute(node)));
      }
      unfinished ??= [];
      unfinished.push(node);
    }
    return unfinished && this.scheduler.wait(waiter, unfinished);
  }

  /**
   * As `demand`. A node that wants one stale node computes it on its own stack, which spares the many that
   * need not wait a turn in the queue. That goes only one level deep.
   */
  demandOne(waiter: Node | undefined, node: Node): Promise<void> | undefined {
    if (!waiter || node.state !== "stale" || node.kind.sync || this.#isNested || this.scheduler.mustPause) {
      return this.demand(waiter, [node]);
    }
    this.#isNested = true;
    this.scheduler.admit(node);
    const isFinished = this.#compute(node);
    this.#isNested = false;
    return isFinished ? undefined : this.scheduler.wait(waiter, [node]);
  }

  updateNow(node: Node): void {
    if (node.state === "running") throw new TypeError(`the synchronous node '${node.kind.name}' needs itself`);
    const isDirty = node.state === "dirty";
    node.state = "running";
    if (isDirty && node.groups.every((group) => !this.demand(node, members(group)) && isUnchanged(node, group))) {
      this.#confirm(node);
      return;
    }
    const reader = new Reader(this, node);
    try {
      this.#record(node, reader, false, node.kind.compute(node.key, reader));
    } catch (error) {
      this.#record(node, reader, true, error);
    }
  }

  async #verify(node: Node): Promise<void> {
    if (!this.cancellation.isAborted && (await this.#stillHolds(node))) {
      this.#confirm(node);
      this.scheduler.finish(node);
    } else this.#compute(node);
  }

  /** Runs a node's function, and says whether that finished it. */
  #compute(node: Node): boolean {
    const reader = new Reader(this, node);
    let value: MaybePromise<unknown>;
    try {
      reader.cancellation.check();
      node.sawCycle = false;
      value = node.kind.compute(node.key, reader);
    } catch (error) {
      this.#finish(node, reader, true, error);
      return true;
    }
    if (!(value instanceof Promise)) {
      this.#finish(node, reader, false, value);
      return true;
    }
    value.then(
      (result) => this.#finish(node, reader, false, result),
      (error) => this.#finish(node, reader, true, error),
    );
    return false;
  }

  #finish(node: Node, reader: Reader, failed: boolean, result: unknown): void {
    try {
      this.#record(node, reader, failed, result);
    } catch (error) {
      // The kind's `equals` threw.
      this.#record(node, reader, true, error);
    }
    this.scheduler.finish(node);
  }

  async #stillHolds(node: Node): Promise<boolean> {
    for (const group of node.groups) {
      try {
        const waiting = this.demand(node, members(group));
        if (waiting) await waiting;
      } catch {
        // A cycle: computing the node meets it again, and reports it from the right place.
        return false;
      }
      if (!isUnchanged(node, group)) return false;
    }
    return true;
  }

  #confirm(node: Node): void {
    node.state = "clean";
    node.verifiedAt = this.revision;
  }

  #record(node: Node, reader: Reader, failed: boolean, result: unknown): void {
    if (reader.cancellation.isAborted) {
      // Even a value is suspect, since the function may have caught the cancellation.
      node.state = "stale";
      node.dirtyDependants();
      return;
    }
    node.link(reader.groups.slice());
    node.settle(failed, result, this.revision);
    if (failed && (isSystemError(result) || (result instanceof BuildError && result.transient))) {
      this.transient.add(node);
    }
  }
}

function isUnchanged(node: Node, group: Group): boolean {
  return members(group).every(({ state, changedAt }) => state === "clean" && changedAt <= node.verifiedAt);
}
