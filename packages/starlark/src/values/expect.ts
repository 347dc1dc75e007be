import { fail } from "../errors.ts";
import type { Thread } from "../runtime/thread.ts";
import { iterate, Tuple, typeName, type Value } from "./value.ts";

/** Fails because `what`, such as "parameter 'sep'", got a value of the wrong type. */
export function wrongType(thread: Thread, value: Value | undefined, what: string, wanted: string): never {
  return fail(`for ${what}, got a value of type '${typeName(thread, value)}', want '${wanted}'`);
}

/** Checks that an argument is a string. `what` names it in the error. */
export function expectString(thread: Thread, value: Value | undefined, what: string): string {
  return typeof value === "string" ? value : wrongType(thread, value, what, "string");
}

/** Checks that an argument is a bool. */
export function expectBool(thread: Thread, value: Value | undefined, what: string): boolean {
  return typeof value === "boolean" ? value : wrongType(thread, value, what, "bool");
}

/** Checks that an argument is an int that a `number` holds exactly. */
export function expectInt(thread: Thread, value: Value | undefined, what: string): number {
  if (typeof value === "bigint") fail(`for ${what}, ${value} is out of range`);
  return typeof value === "number" ? value : wrongType(thread, value, what, "int");
}

/** Checks that an argument is a list, tuple or range, and gives its elements. Do not change the result. */
export function expectSequence(thread: Thread, value: Value | undefined, what: string): readonly Value[] {
  if (Array.isArray(value)) return value;
  if (value instanceof Tuple) return value.items;
  return typeName(thread, value) === "range"
    ? iterate(thread, value as Value)
    : wrongType(thread, value, what, "sequence");
}

/** Checks that an argument is a dict. */
export function expectDict(thread: Thread, value: Value | undefined, what: string): ReadonlyMap<Value, Value> {
  return value instanceof Map ? value : wrongType(thread, value, what, "dict");
}

/** The position that an index, perhaps negative, names in a sequence. */
export function elementIndex(thread: Thread, index: Value, length: number): number {
  const given = expectInt(thread, index, "a sequence index");
  const position = given < 0 ? given + length : given;
  if (position >= 0 && position < length) return position;
  return fail(`index out of range (index is ${given}, but the sequence has ${length} elements)`);
}

/** An optional bound of a subsequence, counted from the end if negative and clamped between `low` and `high`. */
export function clampedIndex(
  thread: Thread,
  index: Value | undefined,
  length: number,
  absent: number,
  low = 0,
  high = length,
): number {
  if (index === undefined || index === null) return absent;
  const given = typeof index === "bigint" ? Number(index) : expectInt(thread, index, "an index");
  return Math.max(low, Math.min(high, given < 0 ? given + length : given));
}
