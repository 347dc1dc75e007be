import { fail } from "../errors.ts";
import { checkValueDepth } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { Float, Tuple, typeName, type Value } from "./value.ts";

/** Whether two values are equal, as `==` sees it. */
export function equals(thread: Thread, a: Value, b: Value): boolean {
  return a === b || (typeof a !== "string" && equalAt(thread, a, b, 0));
}

function equalAt(thread: Thread, a: Value, b: Value, depth: number): boolean {
  if (a === b) return true;
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) {
    if (typeof a === typeof b) return false;
    return isNumber(a) && isNumber(b) ? compareNumbers(a, b) === 0 : (a ?? b ?? null) === null;
  }
  const type = thread.environment.typeOf(a);
  if (!type.equals || type !== thread.environment.typeOf(b)) return false;
  checkValueDepth(depth, "compare");
  // Values that share parts can be exponentially larger than the steps that built them.
  thread.step();
  return type.equals(a, b, (x, y) => equalAt(thread, x, y, depth + 1), thread);
}

/** Orders two values: negative, zero or positive. Fails for values that have no order. */
export function compare(thread: Thread, a: Value, b: Value, depth = 0): number {
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : a === b ? 0 : 1;
  if (isNumber(a) && isNumber(b)) return compareNumbers(a, b);
  if (typeof a === "boolean" && typeof b === "boolean") return Number(a) - Number(b);
  if (Array.isArray(a) && Array.isArray(b)) return compareSequences(thread, a, b, depth);
  if (a instanceof Tuple && b instanceof Tuple) return compareSequences(thread, a.items, b.items, depth);
  if (typeof a === "object" && typeof b === "object" && a !== null && b !== null) {
    const type = thread.environment.typeOf(a);
    if (type.compare && type === thread.environment.typeOf(b)) return type.compare(a, b);
  }
  return fail(`unsupported comparison: ${typeName(thread, a)} <=> ${typeName(thread, b)}`);
}

function compareSequences(thread: Thread, a: readonly Value[], b: readonly Value[], depth: number): number {
  checkValueDepth(depth, "compare");
  for (let i = 0; i < a.length && i < b.length; i++) {
    const x = a[i] as Value;
    const y = b[i] as Value;
    if (!equalAt(thread, x, y, depth + 1)) return compare(thread, x, y, depth + 1);
  }
  return a.length - b.length;
}

export function isNumber(value: Value): value is number | bigint | Float {
  return typeof value === "number" || typeof value === "bigint" || value instanceof Float;
}

/** NaN equals itself and is greater than every other number, as the specification has it. */
function compareNumbers(a: number | bigint | Float, b: number | bigint | Float): number {
  const x = a instanceof Float ? a.value : a;
  const y = b instanceof Float ? b.value : b;
  return x < y ? -1 : x > y ? 1 : Number(Number.isNaN(x)) - Number(Number.isNaN(y));
}

/** The position of the first element equal to `item` within a range of a sequence, or -1. */
export function indexOf(thread: Thread, items: readonly Value[], item: Value, from = 0, to = items.length): number {
  if (typeof item === "string" && to === items.length) return items.indexOf(item, from);
  for (let i = from; i < to; i++) if (equals(thread, item, items[i] as Value)) return i;
  return -1;
}
