import { fail, StarlarkError } from "../errors.ts";
import { checkStringLength, checkValueDepth } from "../limits.ts";
import { fieldNames, getField } from "../runtime/access.ts";
import type { Thread } from "../runtime/thread.ts";
import { Callable, hostFunction } from "../values/callable.ts";
import { expectString } from "../values/expect.ts";
import { formatFloat } from "../values/repr.ts";
import { elementsOf, Float, isStruct, type Struct, typeName, type Value } from "../values/value.ts";
import { decodeJson } from "./json-decoder.ts";

export function encodeJson(thread: Thread, value: Value, depth = 0): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null) return String(value ?? null);
  if (value instanceof Float) {
    const text = formatFloat(value.value);
    return Number.isFinite(value.value) ? text : fail(`cannot encode non-finite float ${text} as JSON`);
  }
  checkValueDepth(depth, "encode");
  thread.step();
  const items = value instanceof Map ? undefined : elementsOf(thread, value);
  const text = items
    ? `[${items.map((item) => encodeJson(thread, item, depth + 1)).join()}]`
    : `{${membersOf(thread, value).map(([name, member]) => `${JSON.stringify(name)}:${encodeJson(thread, member, depth + 1)}`)}}`;
  checkStringLength(text.length);
  return text;
}

/** The members of a JSON object, sorted by name. */
function membersOf(thread: Thread, value: object): [string, Value][] {
  if (value instanceof Map) {
    const names = [...value.keys()].map((key) => expectString(thread, key, "a key of a dict encoded as JSON"));
    return names.sort().map((name) => [name, value.get(name)]);
  }
  if (!isStruct(value)) fail(`cannot encode ${typeName(thread, value)} as JSON`);
  return fieldNames(thread, value)
    .map((name): [string, Value] => [name, getField(thread, value, name)])
    .filter(([name, member]) => Object.hasOwn(value, name) || !(member instanceof Callable));
}

/** Lays out valid JSON with one member to a line, keeping its numbers and strings as they are written. */
function indent(thread: Thread, json: string, prefix: Value = "", unit: Value = "\t"): string {
  const margin = `\n${expectString(thread, prefix, "prefix")}`;
  const level = expectString(thread, unit, "indent");
  let depth = 0;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|\[\s*\]|\{\s*\}|[[\]{},:]|\s+/g, (token) => {
    if (token === "[" || token === "{") return token + margin + level.repeat(++depth);
    if (token === "]" || token === "}") return margin + level.repeat(--depth) + token;
    if (token === ",") return token + margin + level.repeat(depth);
    if (token === ":") return ": ";
    return token.startsWith('"') ? token : token.replace(/\s/g, "");
  });
}

/** The `json` module. */
export const JSON_MODULE: Struct = Object.freeze({
  encode: hostFunction("encode", "x, /", (thread, x: Value) => encodeJson(thread, x)),
  encode_indent: hostFunction(
    "encode_indent",
    "x, /, *, prefix?, indent?",
    (thread, x: Value, prefix?: Value, unit?: Value) => indent(thread, encodeJson(thread, x), prefix, unit),
  ),
  indent: hostFunction("indent", "s, /, *, prefix?, indent?", (thread, s: Value, prefix?: Value, unit?: Value) => {
    const json = expectString(thread, s, "json.indent()");
    decodeJson(thread, json);
    return indent(thread, json, prefix, unit);
  }),
  decode: hostFunction("decode", "x, /, default?", (thread, x: Value, otherwise?: Value) => {
    const json = expectString(thread, x, "json.decode()");
    try {
      return decodeJson(thread, json);
    } catch (error) {
      if (otherwise === undefined || !(error instanceof StarlarkError)) throw error;
      return otherwise;
    }
  }),
});
