import { fail } from "../errors.ts";
import { checkStringLength } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { isNumber } from "../values/compare.ts";
import { lookUp } from "../values/dict.ts";
import { expectDict, wrongType } from "../values/expect.ts";
import { toFloat, truncate } from "../values/numbers.ts";
import { formatFloat, padExponent, repr, str } from "../values/repr.ts";
import { Float, Tuple, type Value } from "../values/value.ts";

/** `template % operand`. */
export function interpolate(thread: Thread, template: string, operand: Value): string {
  const args = operand instanceof Tuple ? operand.items : [operand];
  let result = "";
  let used = 0;
  let done = 0;
  for (let at = template.indexOf("%"); at >= 0; at = template.indexOf("%", done)) {
    result += template.slice(done, at);
    done = at + 2;
    const verb = template.charAt(at + 1);
    if (verb === "%") result += "%";
    else if (verb === "(") {
      const close = template.indexOf(")", at);
      if (close < 0) fail("incomplete format key");
      const key = template.slice(at + 2, close);
      const value = lookUp(thread, expectDict(thread, operand, "a format with keys"), key);
      result += convert(
        thread,
        template.charAt(close + 1),
        value === undefined ? fail(`key "${key}" not found`) : value,
      );
      done = close + 2;
      used = args.length;
    } else if (used < args.length) result += convert(thread, verb, args[used++] as Value);
    else fail(verb === "" ? "incomplete format: the string ends with %" : "not enough arguments for format string");
  }
  if (used < args.length) fail("not all arguments converted during string formatting");
  checkStringLength(result.length);
  return result + template.slice(done);
}

/** Formats one operand of `%`. */
export function convert(thread: Thread, verb: string, value: Value): string {
  if (typeof value === "number" && verb === "d") return `${value}`;
  return verb === "s" ? str(thread, value) : convertRarely(thread, verb, value);
}

function convertRarely(thread: Thread, verb: string, value: Value): string {
  if (verb === "r") return repr(thread, value);
  if (verb === "") fail("incomplete format: the string ends with %");
  if (!"dioxXeEfFgG".includes(verb)) {
    fail(`unsupported format character '${verb}'`, "Starlark has no widths or flags; write %% for a percent sign");
  }
  if (!isNumber(value)) return wrongType(thread, value, `format %${verb}`, "int or float");
  const lower = verb.toLowerCase();
  const text = "efg".includes(lower)
    ? convertFloat(lower, toFloat(value))
    : (value instanceof Float ? truncate(value.value) : value).toString(lower === "o" ? 8 : lower === "x" ? 16 : 10);
  return verb === lower ? text : text.toUpperCase();
}

function convertFloat(verb: string, value: number): string {
  if (verb === "g" || !Number.isFinite(value)) return formatFloat(value);
  const size = Math.abs(value);
  const digits =
    verb === "e" ? padExponent(size.toExponential(6)) : size < 1e21 ? size.toFixed(6) : `${BigInt(size)}.000000`;
  return value < 0 || Object.is(value, -0) ? `-${digits}` : digits;
}

const OPEN = 123;
const CLOSE = 125;

/** `template.format(*args, **named)`. */
export function format(
  thread: Thread,
  template: string,
  args: readonly Value[],
  named: ReadonlyMap<Value, Value> | undefined,
): string {
  let result = "";
  let done = 0;
  let next = 0;
  let numbered = false;
  for (let at = 0; at < template.length; at++) {
    const code = template.charCodeAt(at);
    if (code !== OPEN && code !== CLOSE) continue;
    result += template.slice(done, at);
    if (template.charCodeAt(at + 1) === code) {
      done = ++at;
      continue;
    }
    if (code === CLOSE) fail("found '}' without matching '{' in format string");
    const close = template.indexOf("}", at);
    if (close < 0) fail("found '{' without matching '}' in format string");
    const field = template.slice(at + 1, close);
    const conversion = field.length > 1 && field.charAt(field.length - 2) === "!" ? field.slice(-1) : undefined;
    const name = conversion ? field.slice(0, -2) : field;
    let value: Value | undefined;
    if (name === "" || /^\d+$/.test(name)) {
      numbered ||= name !== "";
      const index = name === "" ? next++ : Number(name);
      if (numbered && next > 0) fail("cannot mix manual and automatic numbering of positional fields");
      value = index < args.length ? args[index] : fail(`no replacement found for index ${index}`);
    } else value = namedField(name, named);
    if (conversion !== undefined && conversion !== "r" && conversion !== "s")
      fail(`unknown conversion '!${conversion}'`);
    result += (conversion === "r" ? repr : str)(thread, value ?? null);
    at = close;
    done = close + 1;
  }
  checkStringLength(result.length);
  return result + template.slice(done);
}

function namedField(name: string, named: ReadonlyMap<Value, Value> | undefined): Value {
  const invalid = /[{.,[\]:]/.exec(name)?.[0];
  if (invalid === "{") fail("nested replacement fields are not supported");
  if (invalid) fail(`invalid character '${invalid}' inside replacement field`);
  const value = named?.get(name);
  return value === undefined
    ? fail(`missing argument '${name}' for format string`, "write {{ and }} for braces")
    : value;
}
