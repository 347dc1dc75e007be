/** A value, or a promise of it when it is not known yet. */
export type MaybePromise<T> = T | Promise<T>;

/** Goes on with a value: at once if it is known, which an `await` cannot. */
export function whenKnown<T, R>(value: MaybePromise<T>, next: (value: T) => MaybePromise<R>): MaybePromise<R> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** How a node ended. */
export type Outcome<V> = { readonly ok: true; readonly value: V } | { readonly ok: false; readonly error: unknown };

/** A family of nodes: a function from keys to values, which the evaluator memoises. */
export interface NodeKind<K, V> {
  readonly name: string;
  /** Must depend only on the key and on what it asks of `graph`. */
  compute(key: K, graph: Graph): MaybePromise<V>;
  /** Maps equal keys to one `Map` key. By default keys are compared by identity. */
  identify?(key: K): unknown;
  /** When a new value equals the old one, the old one stays and dependants do not rerun. By default, identity. */
  equals?(previous: NoInfer<V>, next: NoInfer<V>): boolean;
  /** Its keys go out of use, so a node that has no dependants and has not been asked for lately is forgotten. */
  readonly disposable?: boolean;
  /** Names the node in the report of a cycle. */
  describe?(key: NoInfer<K>): string;
}

/** A kind that never waits, so that synchronous code can `read` it. Its chains must be shallow. */
export interface SyncNodeKind<K, V> extends NodeKind<K, V> {
  readonly sync: true;
  compute(key: K, graph: Graph): V;
}

/** Names a constant that an evaluator hands to its nodes. */
export interface Service<T> {
  readonly name: string;
  /** Carries the type alone. */
  readonly type?: T;
}

/** What a node, or the body of a request, sees of the graph. Whatever a node asks for becomes its dependency. */
export interface Graph {
  /** Aborted once no request wants the result any more. */
  readonly signal: AbortSignal;
  /** A node's value, at once if it is known. Throws the node's error. */
  get<K, V>(kind: NodeKind<K, V>, key: K): MaybePromise<V>;
  /** Several values, computed together as one group. Waits for all, then throws the first error. */
  getAll<K, V>(kind: NodeKind<K, V>, keys: readonly K[]): MaybePromise<V[]>;
  /** As `getAll`, but returns failures beside values. */
  settleAll<K, V>(kind: NodeKind<K, V>, keys: readonly K[]): MaybePromise<Outcome<V>[]>;
  /** The value of a synchronous node. */
  read<K, V>(kind: SyncNodeKind<K, V>, key: K): V;
  /** A constant of this evaluator. It never changes, so it is no dependency. */
  service<T>(service: Service<T>): T;
}

/** Defines a kind of node whose function may await its dependencies. */
export function defineNode<K, V>(kind: NodeKind<K, V>): NodeKind<K, V> {
  return kind;
}

/** Defines a kind of node whose function returns at once. With `Evaluator.set`, it serves as an input. */
export function defineSyncNode<K, V>(kind: Omit<SyncNodeKind<K, V>, "sync">): SyncNodeKind<K, V> {
  return { ...kind, sync: true };
}
