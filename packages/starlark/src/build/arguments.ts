import { Depset, Label } from "@buildgraph/core";
import {
  Callable,
  expectBool,
  expectDict,
  expectInt,
  expectSequence,
  expectString,
  hostFunction,
  hostMethod,
  iterate,
  type Method,
  StarlarkFunction,
  type Thread,
  Tuple,
  typeName,
  type Value,
  wrongType,
} from "../index.ts";
import type { Result } from "../values/callable.ts";
import { callingFile } from "./session.ts";

/** Checks a value and gives it a type. `what` names it in the error. */
export type Converter<T> = (thread: Thread, value: Value, what: string) => T;

export const text: Converter<string> = expectString;
export const bool: Converter<boolean> = expectBool;
export const int: Converter<number> = expectInt;
export const anything: Converter<Value> = (_thread, value) => value;

/** Accepts the instances of a class, which Starlark calls `name`. */
export function instance<T extends object>(type: { readonly prototype: T }, name: string): Converter<T> {
  return (thread, value, what) =>
    Object.prototype.isPrototypeOf.call(type.prototype, value as object)
      ? (value as T)
      : wrongType(thread, value, what, name);
}

export const callable: Converter<Callable> = instance(Callable, "function");
export const starlarkFunction: Converter<StarlarkFunction> = instance(StarlarkFunction, "function");

/** A label, or a string that stays one, to be read in the package that uses it. */
export const labelAsWritten: Converter<string | Label> = (thread, value, what) =>
  typeof value === "string" || value instanceof Label ? value : wrongType(thread, value, what, "string or Label");

/** A label, or a string that is read as one in the calling file. */
export const label: Converter<Label> = (thread, value, what) => {
  const written = labelAsWritten(thread, value, what);
  return typeof written === "string" ? Label.parse(written, callingFile(thread)) : written;
};

/** Accepts a list, tuple or range, and gives a copy that Starlark cannot change. */
export function listOf<T>(element: Converter<T>): Converter<T[]> {
  return (thread, value, what) =>
    expectSequence(thread, value, what).map((item) => element(thread, item ?? null, `an element of ${what}`));
}

export function dictOf<K, V>(key: Converter<K>, item: Converter<V>): Converter<Map<K, V>> {
  return (thread, value, what) =>
    new Map(
      Array.from(expectDict(thread, value, what), ([k, v]) => [
        key(thread, k, `a key of ${what}`),
        item(thread, v, `a value of ${what}`),
      ]),
    );
}

/** A depset's elements all have one type, so checking one checks them all. */
export function depsetOf<T>(element: Converter<T>): Converter<Depset<T>> {
  return (thread, value, what) => {
    if (!(value instanceof Depset)) return wrongType(thread, value, what, "depset");
    if (!value.isEmpty) element(thread, value.sample, `an element of ${what}`);
    return value;
  };
}

export function listOrDepsetOf<T>(element: Converter<T>): Converter<readonly T[] | Depset<T>> {
  const [asList, asDepset] = [listOf(element), depsetOf(element)];
  return (thread, value, what) => {
    if (value instanceof Depset) return asDepset(thread, value, what);
    return Array.isArray(value) || value instanceof Tuple || typeName(thread, value) === "range"
      ? asList(thread, value, what)
      : wrongType(thread, value, what, "sequence or depset");
  };
}

export const texts: Converter<string[]> = listOf(text);
export const textDict: Converter<Map<string, string>> = dictOf(text, text);

/** A value as core reads it, which knows lists but not tuples or ranges. Attribute values go two levels deep. */
export function plain(thread: Thread, value: Value): Value {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  if (value instanceof Map) {
    const hasTuple = [...value.values()].some((item) => item instanceof Tuple);
    return hasTuple
      ? new Map(Array.from(value, ([key, item]) => [key, item instanceof Tuple ? item.items : item]))
      : value;
  }
  if (value instanceof Tuple) return value.items;
  return typeName(thread, value) === "range" ? iterate(thread, value) : value;
}

/** Where each parameter's value is, and what errors call it. */
type Parameters = ReadonlyMap<string, { readonly index: number; readonly what: string }>;

/** The arguments of a call to a built-in function, by name. Bazel's API lets None stand for one left out. */
export class Arguments {
  readonly thread: Thread;
  readonly #parameters: Parameters;
  readonly #values: readonly (Value | undefined)[];

  constructor(thread: Thread, parameters: Parameters, values: readonly (Value | undefined)[]) {
    this.thread = thread;
    this.#parameters = parameters;
    this.#values = values;
  }

  /** Whether the call gave this argument, even as None. */
  has(name: string): boolean {
    return this.#values[this.#parameters.get(name)?.index ?? -1] !== undefined;
  }

  optional<T>(name: string, convert: Converter<T>): T | undefined {
    const parameter = this.#parameters.get(name);
    const value = parameter && this.#values[parameter.index];
    return value === undefined || value === null ? undefined : convert(this.thread, value, parameter?.what as string);
  }

  required<T>(name: string, convert: Converter<T>): T {
    const parameter = this.#parameters.get(name);
    if (!parameter) throw new TypeError(`the signature has no parameter '${name}'`);
    return convert(this.thread, this.#values[parameter.index] ?? null, parameter.what);
  }
}

function parametersOf(callee: string, signature: string): Parameters {
  const parts = signature.split(", ").filter((part) => /\w/.test(part));
  const ordered = [...parts.filter((part) => !part.startsWith("*")), ...parts.filter((part) => part.startsWith("*"))];
  const names = ordered.map((part) => part.replace(/\W/g, ""));
  return new Map(names.map((name, index) => [name, { index, what: `parameter '${name}' of ${callee}()` }]));
}

/** Makes a built-in function whose body reads its arguments by name. The signature is as for `hostFunction`. */
export function builtin(name: string, signature: string, body: (args: Arguments, thread: Thread) => Result): Callable {
  const parameters = parametersOf(name, signature);
  return hostFunction(name, signature, (thread, ...values) => body(new Arguments(thread, parameters, values), thread));
}

/** Makes a table of methods from bodies keyed by `name(signature)`. */
export function methods<Self>(
  bodies: Readonly<Record<string, (self: Self, args: Arguments, thread: Thread) => Result>>,
): Record<string, Method<Self>> {
  const entries = Object.entries(bodies).map(([header, body]) => {
    const [name = "", signature = ""] = header.split(/[()]/);
    const parameters = parametersOf(name, signature);
    return [
      name,
      hostMethod<Self>(signature, (thread, self, ...values) =>
        body(self, new Arguments(thread, parameters, values), thread),
      ),
    ];
  });
  return Object.fromEntries(entries);
}

/** Functions by their names, to be spread among globals or into a module such as `attr`. */
export function byName(...functions: readonly Callable[]): Record<string, Callable> {
  return Object.fromEntries(functions.map((each) => [each.name, each]));
}

/** The keyword arguments of a call that `HostType.call` received, as core reads them. */
export function keywords(thread: Thread, args: readonly Value[], names: readonly string[]): Record<string, Value> {
  const record: Record<string, Value> = {};
  const first = args.length - names.length;
  for (let i = 0; i < names.length; i++) {
    const name = names[i] as string;
    const value = plain(thread, args[first + i] ?? null);
    if (name === "__proto__") Object.defineProperty(record, name, { value, enumerable: true });
    else record[name] = value;
  }
  return record;
}
