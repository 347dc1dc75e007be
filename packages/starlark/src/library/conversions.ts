import { fail } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { isNumber } from "../values/compare.ts";
import { expectInt, wrongType } from "../values/expect.ts";
import { isInt, narrow, toFloat, truncate } from "../values/numbers.ts";
import { quote } from "../values/repr.ts";
import { Float, type Value } from "../values/value.ts";

const PREFIXES: Readonly<Record<string, number>> = { "0b": 2, "0o": 8, "0x": 16 };

/** `int(value, base)`. */
export function convertToInt(thread: Thread, value: Value, base?: Value): Value {
  if (typeof value === "string")
    return parseInteger(value, base === undefined ? 10 : expectInt(thread, base, "the base"));
  if (base !== undefined) fail("int() can't convert non-string with explicit base");
  if (typeof value === "boolean") return Number(value);
  if (value instanceof Float) return truncate(value.value);
  return isInt(value) ? value : wrongType(thread, value, "int()", "string, int, float or bool");
}

function parseInteger(text: string, base: number): number | bigint {
  if (base !== 0 && (base < 2 || base > 36)) fail(`invalid base ${base}: it must be 0, or from 2 to 36`);
  if (base === 10 && /^\d{1,15}$/.test(text)) return Number(text);
  if (text.length > LIMITS.integerBits / 16) fail("excessive size: too many digits for int()");
  const invalid = (): never => fail(`invalid literal for int() with base ${base}: ${quote(text)}`);
  let digits = text.replace(/^[+-]/, "").toLowerCase();
  const announced = PREFIXES[digits.slice(0, 2)];
  const radix = base || (announced ?? 10);
  if (radix === announced) digits = digits.slice(2);
  else if (base === 0 && /^0+[1-9]/.test(digits)) invalid();
  let result = digits === "" ? invalid() : 0n;
  for (const character of digits) {
    const digit = Number.parseInt(character, radix);
    result = result * BigInt(radix) + BigInt(Number.isNaN(digit) ? invalid() : digit);
  }
  return narrow(text.startsWith("-") ? -result : result);
}

/** `float(value)`. */
export function convertToFloat(thread: Thread, value: Value = 0): Float {
  if (typeof value === "boolean") return new Float(Number(value));
  if (isNumber(value)) return new Float(toFloat(value));
  if (typeof value !== "string") return wrongType(thread, value, "float()", "string, int, float or bool");
  if (/^[+-]?nan$/i.test(value)) return new Float(Number.NaN);
  if (/^[+-]?inf(inity)?$/i.test(value)) return new Float((value.startsWith("-") ? -1 : 1) * Number.POSITIVE_INFINITY);
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(value)) fail(`invalid float literal: ${quote(value)}`);
  return Number.isFinite(Number(value)) ? new Float(Number(value)) : fail(`floating-point number too large: ${value}`);
}

/** `hash(value)`: Java's hash for a string and FNV-1a for bytes, as the specification fixes them. */
export function hash(thread: Thread, value: Value): number {
  if (value instanceof Uint8Array)
    return value.reduce((sum, byte) => Math.imul(sum ^ byte, 16777619), 0x811c9dc5) >>> 0;
  if (typeof value !== "string") return wrongType(thread, value, "hash()", "string or bytes");
  let sum = 0;
  for (let i = 0; i < value.length; i++) sum = (Math.imul(sum, 31) + value.charCodeAt(i)) | 0;
  return sum;
}
