/**
 * There is one live version of the graph. Requests that see the same inputs share it and run together;
 * a change waits for those in flight to end, so no request sees two versions.
 */
import { Engine } from "./engine.ts";
import type { Node } from "./node.ts";
import type { Graph, MaybePromise, NodeKind, Outcome, Service, SyncNodeKind } from "./node-kind.ts";
import { Reader } from "./reader.ts";
import { Cancellation } from "./signals.ts";

/** Options of one request to an evaluator. */
export interface EvaluationOptions {
  /** Aborting rejects the request with the signal's reason. The graph stays usable. */
  readonly signal?: AbortSignal | undefined;
  /** Runs just before the request is admitted, so that it sees exactly the inputs that this sets or invalidates. */
  readonly prepare?: (() => MaybePromise<void>) | undefined;
}

const RECOMPUTE = Symbol("recompute");

/** A memoising, incremental evaluator of a graph of functions. */
export class Evaluator {
  readonly #engine: Engine;
  readonly #changes = new Map<Node, unknown>();
  #requests = 0;
  #admission: Promise<unknown> = Promise.resolve();
  #idleWaiters: (() => void)[] = [];

  constructor(services: Iterable<readonly [Service<unknown>, unknown]> = []) {
    this.#engine = new Engine(new Map(services), () => this.#announceIdle());
  }

  /** Gives an input node this value, from the next request on. */
  set<K, V>(kind: SyncNodeKind<K, V>, key: K, value: V): void {
    const node = this.#engine.node(kind, key);
    if (node.state === "clean" && node.holds(value)) this.#changes.delete(node);
    else this.#changes.set(node, value);
  }

  /** Has a node computed again, from the next request on, because something outside the graph changed. */
  invalidate<K, V>(kind: NodeKind<K, V>, key: K): void {
    this.#changes.set(this.#engine.node(kind, key), RECOMPUTE);
  }

  /** Whether a `set` or `invalidate` is still to take effect. */
  get hasPendingChanges(): boolean {
    return this.#changes.size > 0;
  }

  /** Whether some node has failed in a way that the next request will try again. */
  get hasTransientFailures(): boolean {
    return this.#engine.transient.size > 0;
  }

  /** The value of one node. */
  evaluate<K, V>(kind: NodeKind<K, V>, key: K, options?: EvaluationOptions): Promise<V> {
    return this.run((graph) => graph.get(kind, key), options);
  }

  /** The outcome of each key. Without `keepGoing`, the first failure rejects the request and cancels the rest. */
  evaluateAll<K, V>(
    kind: NodeKind<K, V>,
    keys: readonly K[],
    options: EvaluationOptions & { readonly keepGoing?: boolean } = {},
  ): Promise<Outcome<V>[]> {
    return this.run((graph) => {
      if (options.keepGoing) return graph.settleAll(kind, keys);
      return Promise.all(keys.map(async (key) => ({ ok: true as const, value: await graph.get(kind, key) })));
    }, options);
  }

  /** Runs `body` against one version of the graph. */
  async run<T>(body: (graph: Graph) => MaybePromise<T>, { signal, prepare }: EvaluationOptions = {}): Promise<T> {
    signal?.throwIfAborted();
    const admitted = this.#admission.then(() => this.#admit(prepare));
    this.#admission = admitted.catch(() => {});
    try {
      const graph = await unlessAborted(admitted, signal);
      return await unlessAborted(Promise.resolve(body(graph)), signal);
    } finally {
      admitted.then(
        () => this.#leave(),
        () => {},
      );
    }
  }

  /** Resolves once no request is in flight and every cancelled node has stopped. */
  async idle(): Promise<void> {
    if (!this.#isIdle) await new Promise<void>((resolve) => this.#idleWaiters.push(resolve));
  }

  get #isIdle(): boolean {
    return this.#requests === 0 && this.#engine.scheduler.isIdle;
  }

  async #admit(prepare: EvaluationOptions["prepare"]): Promise<Graph> {
    const engine = this.#engine;
    await prepare?.();
    if (this.#changes.size > 0 || engine.cancellation.isAborted) await this.idle();
    if (this.#isIdle) {
      if (engine.cancellation.isAborted) engine.cancellation = new Cancellation();
      this.#applyChanges();
    }
    this.#requests++;
    return new Reader(engine, undefined);
  }

  #applyChanges(): void {
    const engine = this.#engine;
    for (const node of engine.transient) if (!this.#changes.has(node)) this.#changes.set(node, RECOMPUTE);
    engine.transient.clear();
    engine.revision++;
    for (const [node, value] of this.#changes) {
      if (value === RECOMPUTE) node.state = "stale";
      else {
        node.link([]);
        node.settle(false, value, engine.revision);
      }
      node.dirtyDependants();
    }
    this.#changes.clear();
    engine.sweep();
  }

  #leave(): void {
    // Aborting even when no node runs stops an abandoned body from asking for more.
    if (--this.#requests === 0) this.#engine.cancellation.abort();
    this.#announceIdle();
  }

  #announceIdle(): void {
    if (this.#isIdle) for (const resolve of this.#idleWaiters.splice(0)) resolve();
  }
}

function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
