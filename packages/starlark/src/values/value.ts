import { fail } from "../errors.ts";
import type { Thread } from "../runtime/thread.ts";

/**
 * A Starlark value, in the form JavaScript would give it anyway.
 *
 * None is `null`; an int is a `number`, or a `bigint` beyond the safe range; a list is an array, a dict a `Map`,
 * bytes a `Uint8Array` and a struct a plain object. Floats, tuples, sets and functions have classes here, and an
 * instance of any other class behaves as its `HostType` says.
 */
export type Value = null | boolean | number | bigint | string | object;

/** A struct: a plain object, read by its own string keys only. */
export type Struct = { readonly [field: string]: unknown };

/** A float. It is boxed so that a bare `number` can be an int, which build files use far more. */
export class Float {
  readonly value: number;

  constructor(value: number) {
    this.value = value;
  }
}

/** A tuple. */
export class Tuple {
  readonly items: readonly Value[];

  constructor(items: readonly Value[]) {
    this.items = items;
  }
}

/**
 * Marks a list or dict with the token of the thread that may change it. Anything unmarked, or marked by a token that
 * has been retired, is frozen: so freezing a module visits nothing, and the host's own arrays need no copy.
 */
export const OWNER: unique symbol = Symbol("owner");

export interface Owned {
  [OWNER]?: symbol | undefined;
}

/** Whether a value is a struct. */
export function isStruct(value: unknown): value is Struct {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Makes a struct. Any field name is safe, `__proto__` included. */
export function makeStruct(fields: Iterable<readonly [string, unknown]>): Struct {
  const struct: Record<string, unknown> = {};
  for (const [name, value] of fields) {
    if (name === "__proto__") Object.defineProperty(struct, name, { value, enumerable: true });
    else struct[name] = value;
  }
  return struct;
}

/** The name that `type(value)` gives. */
export function typeName(thread: Thread, value: Value | undefined): string {
  if (value === null || value === undefined) return "NoneType";
  if (typeof value === "string") return "string";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "number" || typeof value === "bigint") return "int";
  if (Array.isArray(value)) return "list";
  return thread.environment.typeOf(value).name;
}

/** The truth of a value, as `if` sees it. */
export function truth(thread: Thread, value: Value): boolean {
  if (typeof value !== "object" || value === null) return Boolean(value);
  if (Array.isArray(value)) return value.length > 0;
  const type = thread.environment.typeOf(value);
  return type.truth ? type.truth(value, thread) : type.length?.(value) !== 0;
}

/** The elements that iterating over a value gives, or undefined if it cannot be iterated. Do not change the result. */
export function elementsOf(thread: Thread, value: Value): readonly Value[] | undefined {
  if (Array.isArray(value)) return value;
  if (value instanceof Tuple) return value.items;
  if (typeof value !== "object" || value === null) return undefined;
  return thread.environment.typeOf(value).elements?.(value, thread);
}

/** Like {@link elementsOf}, but fails for a value that cannot be iterated. */
export function iterate(thread: Thread, value: Value): readonly Value[] {
  const elements = elementsOf(thread, value);
  if (elements) return elements;
  const type = typeName(thread, value);
  const hint = type === "string" ? "use .elems()" : type === "depset" ? "use .to_list()" : undefined;
  return fail(`type '${type}' is not iterable`, hint);
}
