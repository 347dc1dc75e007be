import { fail } from "../errors.ts";
import { BoundMethod, Callable, StarlarkFunction } from "../values/callable.ts";
import { indexOf } from "../values/compare.ts";
import { lookUp } from "../values/dict.ts";
import { elementIndex } from "../values/expect.ts";
import { type HostClass, type HostType, hostClass } from "../values/host-type.ts";
import { pick, RANGE_TYPE, Range } from "../values/range.ts";
import { formatFloat } from "../values/repr.ts";
import { Float, isStruct, makeStruct, type Struct, Tuple, typeName, type Value } from "../values/value.ts";
import { BYTES_TYPE } from "./bytes.ts";
import { DICT_METHODS } from "./dict-methods.ts";
import { LIST_METHODS } from "./list-methods.ts";
import { SET_TYPE, StarlarkSet } from "./set.ts";

type Same = (a: Value, b: Value) => boolean;

const sameElements = (a: readonly Value[], b: readonly Value[], same: Same): boolean =>
  a.length === b.length && a.every((item, i) => same(item, b[i] as Value));

const LIST_TYPE: HostType<Value[]> = {
  name: "list",
  methods: LIST_METHODS,
  length: (list) => list.length,
  slice: (list, start, stop, step) => (step === 1 ? list.slice(start, stop) : pick(list, start, stop, step)),
  contains: (list, item, thread) => indexOf(thread, list, item) >= 0,
  repr: (list, show) => `[${list.map(show).join(", ")}]`,
  equals: sameElements,
};

const TUPLE_TYPE: HostType<Tuple> = {
  name: "tuple",
  length: ({ items }) => items.length,
  elements: ({ items }) => items,
  index: ({ items }, key, thread) => items[elementIndex(thread, key, items.length)],
  slice: ({ items }, start, stop, step) => new Tuple(pick(items, start, stop, step)),
  contains: ({ items }, item, thread) => indexOf(thread, items, item) >= 0,
  repr: ({ items }, show) => `(${items.map(show).join(", ")}${items.length === 1 ? "," : ""})`,
  equals: (a, b, same) => sameElements(a.items, b.items, same),
  hash({ items }, key) {
    let text = "(";
    for (const item of items) text += `${key(item)},`;
    return `${text})`;
  },
};

const DICT_TYPE: HostType<Map<Value, Value>> = {
  name: "dict",
  methods: DICT_METHODS,
  length: (dict) => dict.size,
  elements: (dict) => [...dict.keys()],
  repr: (dict, show) => `{${Array.from(dict, ([key, value]) => `${show(key)}: ${show(value)}`).join(", ")}}`,
  equals(a, b, same, thread) {
    if (a.size !== b.size) return false;
    for (const [key, value] of a) {
      const other = lookUp(thread, b, key);
      if (other === undefined || !same(value, other)) return false;
    }
    return true;
  },
};

const FLOAT_TYPE: HostType<Float> = {
  name: "float",
  truth: ({ value }) => value !== 0,
  repr: ({ value }) => formatFloat(value),
  equals: (a, b) => a.value === b.value || Object.is(a.value, b.value),
  // A whole float hashes as the int that it equals.
  hash: ({ value }) => String(Number.isInteger(value) ? BigInt(value) : value),
};

const fieldOf = (struct: Struct, name: string): Value => (struct[name] ?? null) as Value;
const sortedNames = (struct: Struct): string[] => Object.keys(struct).sort();

/** The behaviour of a plain struct. Spread it to describe a kind of struct that differs in a few ways. */
export const STRUCT_TYPE: HostType<Struct> = {
  name: "struct",
  field: (struct, name) => (Object.hasOwn(struct, name) ? fieldOf(struct, name) : undefined),
  fieldNames: Object.keys,
  repr: (struct, show) =>
    `struct(${sortedNames(struct)
      .map((name) => `${name} = ${show(fieldOf(struct, name))}`)
      .join(", ")})`,
  equals(a, b, same) {
    const names = Object.keys(a);
    if (names.length !== Object.keys(b).length) return false;
    return names.every((name) => Object.hasOwn(b, name) && same(fieldOf(a, name), fieldOf(b, name)));
  },
  hash: (struct, key) => `{${sortedNames(struct).map((name) => key(name) + key(fieldOf(struct, name)))}}`,
  binary(operator, a, b, { environment }) {
    if (operator !== "+" || !isStruct(a) || !isStruct(b) || environment.typeOf(a) !== environment.typeOf(b))
      return undefined;
    const common = Object.keys(a).find((name) => Object.hasOwn(b, name));
    if (common !== undefined) fail(`cannot add structs that both have the field '${common}'`);
    // Spreading keeps the symbols by which a host tells kinds of struct apart.
    return { ...a, ...makeStruct(Object.entries(b)) };
  },
};

/** The built-in types are described just as a host's are. */
export const BUILT_IN_CLASSES: readonly HostClass[] = [
  hostClass<Value[]>(Array, LIST_TYPE),
  hostClass<Map<Value, Value>>(Map, DICT_TYPE),
  hostClass(Tuple, TUPLE_TYPE),
  hostClass(Float, FLOAT_TYPE),
  hostClass(Range, RANGE_TYPE),
  hostClass(StarlarkSet, SET_TYPE),
  hostClass<Uint8Array>(Uint8Array, BYTES_TYPE),
  hostClass(StarlarkFunction, { name: "function", repr: ({ name }) => `<function ${name}>` }),
  hostClass(Callable, { name: "builtin_function_or_method", repr: ({ name }) => `<built-in function ${name}>` }),
  hostClass(BoundMethod, {
    name: "builtin_function_or_method",
    repr: ({ name, receiver }, _show, thread) => `<built-in method ${name} of ${typeName(thread, receiver)} value>`,
  }),
];
