import { fail } from "../errors.ts";
import { STRING_METHODS } from "../library/string-methods.ts";
import { spellingHint } from "../spelling.ts";
import { BoundMethod } from "../values/callable.ts";
import { type Dict, lookUp } from "../values/dict.ts";
import { clampedIndex, elementIndex, expectInt } from "../values/expect.ts";
import type { HostType } from "../values/host-type.ts";
import { pick } from "../values/range.ts";
import { repr } from "../values/repr.ts";
import { elementsOf, Tuple, typeName, type Value } from "../values/value.ts";
import type { Thread } from "./thread.ts";

const STRING_TYPE = { name: "string", methods: STRING_METHODS } as unknown as HostType;
const PLAIN_TYPE: HostType = { name: "" };

/** Reads a table by a name from the program, which must not find `constructor` and the like. */
export function ownEntry<T>(table: { readonly [name: string]: T } | undefined, name: string): T | undefined {
  return table !== undefined && Object.hasOwn(table, name) ? table[name] : undefined;
}

function behaviourOf(thread: Thread, value: Value): HostType {
  if (typeof value === "object" && value !== null) return thread.environment.typeOf(value);
  return typeof value === "string" ? STRING_TYPE : PLAIN_TYPE;
}

/** The field or bound method `value.name`, or undefined if there is none. */
export function findField(thread: Thread, value: Value, name: string): Value | undefined {
  const type = behaviourOf(thread, value);
  const field = ownEntry(type.fields, name);
  if (field) return field(value as object, thread) ?? null;
  const method = ownEntry(type.methods, name);
  return method ? new BoundMethod(name, value, method) : type.field?.(value as object, name, thread);
}

/** What `hasattr` gives. A declared field is not read, since reading it may fail. */
export function hasField(thread: Thread, value: Value, name: string): boolean {
  return (
    ownEntry(behaviourOf(thread, value).fields, name) !== undefined || findField(thread, value, name) !== undefined
  );
}

/** What `dir(value)` gives. */
export function fieldNames(thread: Thread, value: Value): string[] {
  const type = behaviourOf(thread, value);
  const varying = type.fieldNames?.(value as object, thread) ?? [];
  return [...new Set([...Object.keys(type.fields ?? {}), ...Object.keys(type.methods ?? {}), ...varying])].sort();
}

export function getField(thread: Thread, value: Value, name: string): Value {
  const field = findField(thread, value, name);
  if (field !== undefined) return field;
  const message = behaviourOf(thread, value).missingField?.(value as object, name, thread);
  const names = fieldNames(thread, value);
  const available = names.length > 0 && names.length <= 20 ? `it has: ${names.join(", ")}` : undefined;
  return fail(
    message ?? `'${typeName(thread, value)}' value has no field or method '${name}'`,
    spellingHint(name, names) ?? available,
  );
}

export function setField(thread: Thread, value: Value, name: string): never {
  return fail(`cannot set field '${name}': a ${typeName(thread, value)} value is immutable`);
}

export function getIndex(thread: Thread, value: Value, key: Value): Value {
  if (Array.isArray(value)) return value[elementIndex(thread, key, value.length)] ?? null;
  if (value instanceof Map) {
    const found = lookUp(thread, value, key);
    return found === undefined ? missingKey(thread, value, key) : found;
  }
  if (typeof value === "string") return value.charAt(elementIndex(thread, key, value.length));
  if (value instanceof Tuple) return value.items[elementIndex(thread, key, value.items.length)] ?? null;
  const type = behaviourOf(thread, value);
  if (!type.index) fail(`type '${typeName(thread, value)}' has no operator [](${typeName(thread, key)})`);
  return type.index(value as object, key, thread) ?? null;
}

function missingKey(thread: Thread, dict: ReadonlyMap<Value, Value>, key: Value): never {
  const names = [...dict.keys()].filter((other) => typeof other === "string");
  const hint = typeof key === "string" ? spellingHint(key, names) : undefined;
  return fail(`key ${repr(thread, key)} not found in dictionary`, hint);
}

/** `container[key] = value`. The value comes first because it is evaluated first. */
export function setIndex(thread: Thread, value: Value, container: Value, key: Value): void {
  if (container instanceof Map) {
    thread.checkMutable(container);
    (container as Dict).put(thread, key, value);
  } else if (Array.isArray(container)) {
    thread.checkMutable(container);
    container[elementIndex(thread, key, container.length)] = value;
  } else fail(`can only assign an element in a dictionary or a list, not in a '${typeName(thread, container)}'`);
}

/** What `len(value)` gives, or undefined if it has no length. */
export function lengthOf(thread: Thread, value: Value): number | undefined {
  if (typeof value === "string" || Array.isArray(value)) return value.length;
  return value instanceof Map ? value.size : behaviourOf(thread, value).length?.(value as object);
}

export function getSlice(thread: Thread, value: Value, from: Value, to: Value, stride: Value): Value {
  const type = behaviourOf(thread, value);
  if (!type.slice && typeof value !== "string") fail(`type '${typeName(thread, value)}' cannot be sliced`);
  const length = lengthOf(thread, value) as number;
  const step = stride === null ? 1 : expectInt(thread, stride, "a slice step");
  if (step === 0) fail("slice step cannot be zero");
  const low = step > 0 ? 0 : -1;
  const high = length + low;
  const start = clampedIndex(thread, from, length, step > 0 ? low : high, low, high);
  const stop = clampedIndex(thread, to, length, step > 0 ? high : low, low, high);
  if (typeof value === "string") return step === 1 ? value.slice(start, stop) : pick(value, start, stop, step).join("");
  const result = type.slice?.(value as object, start, stop, step) as Value;
  return Array.isArray(result) ? thread.list(result) : result;
}

/** The elements of a value that is assigned to `count` targets. */
export function unpack(thread: Thread, value: Value, count: number): readonly Value[] {
  const items = elementsOf(thread, value);
  if (!items) fail(`got '${typeName(thread, value)}' in sequence assignment, which is not iterable`);
  if (items.length !== count) {
    fail(`too ${items.length < count ? "few" : "many"} values to unpack (got ${items.length}, want ${count})`);
  }
  // A target may be an element of the very list that is being unpacked.
  return items === value ? items.slice() : items;
}
