import type { Thread } from "../runtime/thread.ts";
import type { ArithmeticOperator } from "../syntax/tree.ts";
import type { Method } from "./callable.ts";
import type { Value } from "./value.ts";

/**
 * How instances of a class behave in Starlark. The class need know nothing of it, and each ability is optional.
 * Unless the description says otherwise, an instance is true, and equal to itself alone.
 */
export interface HostType<T extends object = object> {
  /** What `type(x)` gives. */
  readonly name: string;
  /** Read-only fields. A result of undefined is None. */
  readonly fields?: { readonly [name: string]: (self: T, thread: Thread) => Value | undefined };
  readonly methods?: { readonly [name: string]: Method<T> };
  /** Fields that vary by instance. A result of undefined means that there is no such field. */
  field?(self: T, name: string, thread: Thread): Value | undefined;
  /** The names that `field` answers to, for `dir` and spelling hints. */
  fieldNames?(self: T, thread: Thread): Iterable<string>;
  /** The message for a field that is not there, where the usual one would not help. */
  missingField?(self: T, name: string, thread: Thread): string | undefined;
  /** `self[key]`. */
  index?(self: T, key: Value, thread: Thread): Value | undefined;
  /** `self[start:stop:step]`, with the bounds already clamped to the length. */
  slice?(self: T, start: number, stop: number, step: number): Value;
  /** `item in self`. */
  contains?(self: T, item: Value, thread: Thread): boolean;
  /** `len(self)`, which also makes an empty instance false. */
  length?(self: T): number;
  /** What iteration yields. */
  elements?(self: T, thread: Thread): readonly Value[];
  /** `self(...)`. The last `names.length` of `args` are keyword arguments. */
  call?(self: T, thread: Thread, args: readonly Value[], names: readonly string[]): Value | undefined;
  truth?(self: T, thread: Thread): boolean;
  /** `repr(self)`. `show` gives the `repr` of a part, within the limits on depth. */
  repr?(self: T, show: (part: Value) => string, thread: Thread): string;
  /** `str(self)`, where it differs from `repr`. */
  str?(self: T, thread: Thread): string;
  /** What `print` and `fail` write, where it differs from `str`. */
  display?(self: T): string;
  /** An operator with an instance on either side. A result of undefined means that it does not apply. */
  binary?(operator: ArithmeticOperator, left: Value, right: Value, thread: Thread): Value | undefined;
  /** Orders two instances: negative, zero or positive. */
  compare?(self: T, other: T): number;
  /** Compares two instances by content; `same` compares their parts. Without `hash`, they cannot be dict keys. */
  equals?(self: T, other: T, same: (a: Value, b: Value) => boolean, thread: Thread): boolean;
  /** Text that equal instances, and only they, share; `key` gives such text for a part. */
  hash?(self: T, key: (part: Value) => string): string;
}

/** A class, with the behaviour of its instances and those of its subclasses. */
export interface HostClass {
  readonly prototype: object;
  readonly type: HostType;
}

/** Pairs a class with its description, for an `Environment`. */
export function hostClass<T extends object>(target: { readonly prototype: T }, type: HostType<T>): HostClass {
  return { prototype: target.prototype, type: type as unknown as HostType };
}
