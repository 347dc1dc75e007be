import { fail } from "../errors.ts";
import { convert } from "../library/string-format.ts";
import { checkElements } from "../limits.ts";
import type { Binding, FunctionSyntax } from "../syntax/tree.ts";
import { type Definition, StarlarkFunction } from "../values/callable.ts";
import { Dict } from "../values/dict.ts";
import { Range } from "../values/range.ts";
import { repr } from "../values/repr.ts";
import { Signature } from "../values/signature.ts";
import { iterate, Tuple, truth, type Value } from "../values/value.ts";
import { getField, getIndex, getSlice, setField, setIndex, unpack } from "./access.ts";
import { call, callSpreading, entryPoint } from "./calls.ts";
import type { Module } from "./module.ts";
import { unary } from "./operators.ts";
import type { Thread } from "./thread.ts";

export function unbound({ name, scope }: Binding): never {
  return fail(`${scope === "local" ? "local" : "global"} variable '${name}' is referenced before assignment`);
}

/** Adds an entry of a dict expression, in which a key may not repeat. */
export function addEntry(thread: Thread, dict: Dict, key: Value, value: Value): Dict {
  const { size } = dict;
  if (dict.put(thread, key, value).size === size) fail(`dictionary expression has duplicate key: ${repr(thread, key)}`);
  return dict;
}

/** Begins a loop, and gives what it counts through. */
function beginLoop(thread: Thread, value: Value): Range | readonly Value[] {
  const items = value instanceof Range ? value : iterate(thread, value);
  thread.beginLoop(value);
  return items;
}

export function defineFunction(module: Module, { name }: FunctionSyntax, start: number): Definition {
  return { name, module, start, reentrant: module.dialect.allowRecursion === true };
}

export function signatureOf({ parameters }: FunctionSyntax): Signature {
  return new Signature(
    parameters.map(
      ({ kind, name, default: value }) => `${kind === "plain" ? "" : kind}${name?.name ?? ""}${value ? "?" : ""}`,
    ),
  );
}

/** Everything that generated code refers to by name. */
export const PRIMITIVES = {
  addEntry,
  beginLoop,
  call,
  callSpreading,
  checkElements,
  convert,
  Dict,
  entryPoint,
  getField,
  getIndex,
  getSlice,
  Range,
  StarlarkFunction,
  setField,
  setIndex,
  Tuple,
  truth,
  unary,
  unbound,
  unpack,
};
