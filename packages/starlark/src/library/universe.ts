import { fail } from "../errors.ts";
import { fieldNames, findField, getField, hasField, lengthOf } from "../runtime/access.ts";
import { entryPoint } from "../runtime/calls.ts";
import type { Thread } from "../runtime/thread.ts";
import { type Callable, hostFunction } from "../values/callable.ts";
import { compare } from "../values/compare.ts";
import { Dict } from "../values/dict.ts";
import { expectBool, expectInt, expectString, wrongType } from "../values/expect.ts";
import { Range } from "../values/range.ts";
import { display, repr, str } from "../values/repr.ts";
import { Float, iterate, makeStruct, Tuple, truth, typeName, type Value } from "../values/value.ts";
import { toBytes } from "./bytes.ts";
import { convertToFloat, convertToInt, hash } from "./conversions.ts";
import { updateDict } from "./dict-methods.ts";
import { JSON_MODULE } from "./json.ts";
import { StarlarkSet } from "./set.ts";

/** What to order each item by: itself, or the result of the `key` function. */
function sortKeys(thread: Thread, items: readonly Value[], key: Value): readonly Value[] {
  if (key === null) return items;
  thread.beginLoop(items);
  const keys = items.map((item) => entryPoint(key, 1)(thread, item ?? null) ?? null);
  thread.endLoop();
  return keys;
}

function sorted(thread: Thread, iterable: Value, key: Value = null, reverse: Value = false): Value[] {
  const items = iterate(thread, iterable);
  const sign = expectBool(thread, reverse, "reverse") ? -1 : 1;
  thread.allocate(items.length);
  if (key === null) {
    if (items.every((item) => typeof item === "number")) return thread.list(items.toSorted((a, b) => sign * (a - b)));
    if (sign > 0 && items.every((item) => typeof item === "string")) return thread.list(items.toSorted());
  }
  const keys = sortKeys(thread, items, key);
  const order = items.map((_, i) => i).sort((a, b) => sign * compare(thread, keys[a] as Value, keys[b] as Value));
  return thread.list(order.map((i) => items[i] as Value));
}

function extreme(name: string, sign: number): Callable {
  return hostFunction(name, "*args, key?", (thread, key: Value | undefined, args: Tuple) => {
    const items = args.items.length === 1 ? iterate(thread, args.items[0] as Value) : args.items;
    if (items.length === 0) fail(`${name}() expected at least one item`);
    const keys = sortKeys(thread, items, key ?? null);
    let best = 0;
    for (let i = 1; i < keys.length; i++)
      if (sign * compare(thread, keys[i] as Value, keys[best] as Value) > 0) best = i;
    return items[best];
  });
}

function range(thread: Thread, first: Value, second?: Value, third: Value = 1): Range {
  const bound = expectInt(thread, first, "range()");
  const step = expectInt(thread, third, "the step of range()") || fail("the step of range() cannot be 0");
  return second === undefined
    ? new Range(0, bound, step)
    : new Range(bound, expectInt(thread, second, "range()"), step);
}

function zip(thread: Thread, args: Tuple): Tuple[] {
  const columns = args.items.map((iterable) => iterate(thread, iterable));
  const length = columns.reduce((least, column) => Math.min(least, column.length), columns[0]?.length ?? 0);
  const rows: Tuple[] = [];
  for (let i = 0; i < length; i++) rows.push(new Tuple(columns.map((column) => column[i] as Value)));
  return thread.list(rows);
}

function abs(thread: Thread, value: Value): Value {
  if (value instanceof Float) return new Float(Math.abs(value.value));
  if (typeof value === "bigint") return value < 0n ? -value : value;
  return typeof value === "number" ? Math.abs(value) : wrongType(thread, value, "abs()", "int or float");
}

function copy(thread: Thread, iterable: Value): Value[] {
  const items = iterate(thread, iterable);
  thread.allocate(items.length);
  return items.slice();
}

const joinArguments = (thread: Thread, args: readonly Value[], sep: Value = " "): string =>
  args.map((arg) => display(thread, arg)).join(expectString(thread, sep, "sep"));

const FUNCTIONS: readonly Callable[] = [
  hostFunction("abs", "x, /", abs),
  hostFunction("all", "elements, /", (thread, x: Value) => iterate(thread, x).every((item) => truth(thread, item))),
  hostFunction("any", "elements, /", (thread, x: Value) => iterate(thread, x).some((item) => truth(thread, item))),
  hostFunction("bool", "x?, /", (thread, x: Value = false) => truth(thread, x)),
  hostFunction("bytes", "x, /", toBytes),
  hostFunction("dict", "pairs?, /, **named?", (thread, pairs?: Value, named?: Dict) =>
    pairs === undefined && named ? named : updateDict(thread, new Dict(thread), pairs, named),
  ),
  hostFunction("dir", "x, /", (thread, x: Value) => thread.list(fieldNames(thread, x))),
  hostFunction("enumerate", "list, start?", (thread, x: Value, start: Value = 0) => {
    const first = expectInt(thread, start, "the start of enumerate()");
    return thread.list(iterate(thread, x).map((item, i) => new Tuple([first + i, item])));
  }),
  hostFunction("fail", "*args, msg?, attr?, sep?", (thread, msg?: Value, attr?: Value, sep?: Value, args?: Tuple) => {
    const text = joinArguments(thread, [...(msg === undefined ? [] : [msg]), ...(args as Tuple).items], sep);
    fail(attr === undefined || attr === null ? text || "fail() was called" : `attribute ${str(thread, attr)}: ${text}`);
  }),
  hostFunction("float", "x?, /", convertToFloat),
  hostFunction("getattr", "x, name, default?, /", (thread, x: Value, name: Value, otherwise?: Value) => {
    const field = expectString(thread, name, "the name of getattr()");
    const value = otherwise === undefined ? getField(thread, x, field) : findField(thread, x, field);
    return value === undefined ? otherwise : value;
  }),
  hostFunction("hasattr", "x, name, /", (thread, x: Value, name: Value) =>
    hasField(thread, x, expectString(thread, name, "the name of hasattr()")),
  ),
  hostFunction("hash", "x, /", hash),
  hostFunction("int", "x, /, base?", convertToInt),
  hostFunction(
    "len",
    "x, /",
    (thread, x: Value) => lengthOf(thread, x) ?? fail(`a value of type '${typeName(thread, x)}' has no len()`),
  ),
  hostFunction("list", "x?, /", (thread, x?: Value) => thread.list(x === undefined ? [] : copy(thread, x))),
  extreme("max", 1),
  extreme("min", -1),
  hostFunction("print", "*args, sep?", (thread, sep: Value | undefined, args: Tuple) => {
    const text = joinArguments(thread, args.items, sep);
    thread.print?.(text, thread);
  }),
  hostFunction("range", "start, stop?, step?, /", range),
  hostFunction("repr", "x, /", repr),
  hostFunction("reversed", "x, /", (thread, x: Value) => thread.list(copy(thread, x).reverse())),
  hostFunction(
    "set",
    "x?, /",
    (thread, x?: Value) => new StarlarkSet(thread, x === undefined ? [] : iterate(thread, x)),
  ),
  hostFunction("sorted", "x, /, key?, *, reverse?", sorted),
  hostFunction("str", "x, /", str),
  hostFunction("struct", "**fields", (_thread, fields: Map<string, Value>) => makeStruct(fields)),
  hostFunction("tuple", "x?, /", (thread, x?: Value) => new Tuple(x === undefined ? [] : copy(thread, x))),
  hostFunction("type", "x, /", typeName),
  hostFunction("zip", "*iterables", zip),
];

/** The names that every file can use. */
export const UNIVERSE: ReadonlyMap<string, Value> = new Map<string, Value>([
  ["None", null],
  ["True", true],
  ["False", false],
  ["json", JSON_MODULE],
  ...FUNCTIONS.map((callable) => [callable.name, callable] as const),
]);
