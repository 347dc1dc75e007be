/**
 * Brings nodes up to date. A change marks everything above it dirty. A dirty node then checks its
 * groups of dependencies in the order in which it asked for them, and is recomputed at the first that
 * changed: later ones may no longer be wanted, and may not even be computable.
 */

import { BuildError, isSystemError } from "../diagnostic/diagnostic.ts";
import { type AnyKind, type Group, members, Node } from "./node.ts";
import type { Graph, MaybePromise, NodeKind, Outcome, Service, SyncNodeKind } from "./node-kind.ts";
import { Scheduler } from "./scheduler.ts";
import { sharedController } from "./signals.ts";

/** How many revisions a disposable node outlives its last use. */
const GRACE_REVISIONS = 16;

export class Engine {
  revision = 1;
  /** Covers one busy period; aborted when the last request leaves while nodes still run. */
  cancellation = sharedController();
  /** Nodes whose failure may not recur, to be tried again by the next request. */
  readonly transient = new Set<Node>();
  readonly scheduler: Scheduler;
  readonly services: ReadonlyMap<Service<unknown>, unknown>;
  readonly #tables = new Map<AnyKind, Map<unknown, Node>>();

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
        this.scheduler.start(node, () => void this.#update(node, isDirty));
      }
      unfinished ??= [];
      unfinished.push(node);
    }
    return unfinished && this.scheduler.wait(waiter, unfinished);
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

  async #update(node: Node, isDirty: boolean): Promise<void> {
    const reader = new Reader(this, node);
    try {
      reader.signal.throwIfAborted();
      if (isDirty && (await this.#stillHolds(node))) {
        this.#confirm(node);
      } else {
        node.sawCycle = false;
        const value = node.kind.compute(node.key, reader);
        this.#record(node, reader, false, value instanceof Promise ? await value : value);
      }
    } catch (error) {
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
    if (reader.signal.aborted) {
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

/** The graph as one computation sees it, recording what it asks for. */
export class Reader implements Graph {
  readonly signal: AbortSignal;
  readonly groups: Group[] = [];
  readonly #engine: Engine;
  readonly #node: Node | undefined;

  constructor(engine: Engine, node: Node | undefined) {
    this.#engine = engine;
    this.#node = node;
    this.signal = engine.cancellation.signal;
  }

  get<K, V>(kind: NodeKind<K, V>, key: K): MaybePromise<V> {
    const node = this.#engine.node(kind, key);
    this.#note(node);
    const waiting = node.state === "clean" ? undefined : this.#engine.demand(this.#node, [node]);
    return waiting ? waiting.then(() => this.#value<V>(node)) : this.#value<V>(node);
  }

  getAll<K, V>(kind: NodeKind<K, V>, keys: readonly K[]): MaybePromise<V[]> {
    return this.#group(kind, keys, (node) => this.#value<V>(node));
  }

  settleAll<K, V>(kind: NodeKind<K, V>, keys: readonly K[]): MaybePromise<Outcome<V>[]> {
    return this.#group(kind, keys, (node): Outcome<V> => {
      this.signal.throwIfAborted();
      return node.failed ? { ok: false, error: node.result } : { ok: true, value: node.result as V };
    });
  }

  read<K, V>(kind: SyncNodeKind<K, V>, key: K): V {
    return this.get(kind, key) as V;
  }

  service<T>(service: Service<T>): T {
    const value = this.#engine.services.get(service);
    if (value === undefined) throw new TypeError(`this evaluator has no service '${service.name}'`);
    return value as T;
  }

  #group<T>(kind: AnyKind, keys: readonly unknown[], take: (node: Node) => T): MaybePromise<T[]> {
    if (keys.length === 0) return [];
    const nodes = keys.map((key) => this.#engine.node(kind, key));
    this.#note(nodes.length === 1 ? (nodes[0] as Node) : nodes);
    const waiting = this.#engine.demand(this.#node, nodes);
    return waiting ? waiting.then(() => nodes.map(take)) : nodes.map(take);
  }

  #note(group: Group): void {
    this.signal.throwIfAborted();
    if (this.#node && this.groups.at(-1) !== group) this.groups.push(group);
  }

  #value<V>(node: Node): V {
    this.signal.throwIfAborted();
    if (!this.#node) node.verifiedAt = this.#engine.revision;
    if (node.failed) throw node.result;
    return node.result as V;
  }
}
