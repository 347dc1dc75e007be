import { mapList } from "../depset/lists.ts";
import type { Engine } from "./engine.ts";
import type { AnyKind, Group, Node } from "./node.ts";
import type { Graph, MaybePromise, NodeKind, Outcome, Service, SyncNodeKind } from "./node-kind.ts";
import type { Cancellation } from "./signals.ts";

/** The graph as one computation sees it, recording what it asks for. */
export class Reader implements Graph {
  readonly cancellation: Cancellation;
  readonly groups: Group[] = [];
  readonly #engine: Engine;
  readonly #node: Node | undefined;

  constructor(engine: Engine, node: Node | undefined) {
    this.#engine = engine;
    this.#node = node;
    this.cancellation = engine.cancellation;
  }

  get signal(): AbortSignal {
    return this.cancellation.signal;
  }

  get<K, V>(kind: NodeKind<K, V>, key: K): MaybePromise<V> {
    const node = this.#engine.node(kind, key);
    this.#note(node);
    const waiting = node.state === "clean" ? undefined : this.#engine.demandOne(this.#node, node);
    return waiting ? waiting.then(() => this.#value<V>(node)) : this.#value<V>(node);
  }

  getAll<K, V>(kind: NodeKind<K, V>, keys: readonly K[]): MaybePromise<V[]> {
    return this.#group(kind, keys, (node) => this.#value<V>(node));
  }

  settleAll<K, V>(kind: NodeKind<K, V>, keys: readonly K[]): MaybePromise<Outcome<V>[]> {
    return this.#group(kind, keys, (node): Outcome<V> => {
      this.cancellation.check();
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
    const nodes = mapList(keys, (key) => this.#engine.node(kind, key));
    this.#note(nodes.length === 1 ? (nodes[0] as Node) : nodes);
    const waiting = this.#engine.demand(this.#node, nodes);
    return waiting ? waiting.then(() => mapList(nodes, take)) : mapList(nodes, take);
  }

  #note(group: Group): void {
    this.cancellation.check();
    if (this.#node && this.groups.at(-1) !== group) this.groups.push(group);
  }

  #value<V>(node: Node): V {
    this.cancellation.check();
    if (!this.#node) node.verifiedAt = this.#engine.revision;
    if (node.failed) throw node.result;
    return node.result as V;
  }
}
