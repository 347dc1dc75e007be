import { fail } from "../errors.ts";
import { extend } from "../library/list-methods.ts";
import { StarlarkSet, updateSet } from "../library/set.ts";
import { interpolate } from "../library/string-format.ts";
import { checkStringLength } from "../limits.ts";
import type { ArithmeticOperator, BinaryOperator } from "../syntax/tree.ts";
import { compare, equals, isNumber } from "../values/compare.ts";
import { Dict, storedKey } from "../values/dict.ts";
import { arithmetic, isInt, narrow } from "../values/numbers.ts";
import { elementsOf, Float, Tuple, typeName, type Value } from "../values/value.ts";
import type { Thread } from "./thread.ts";

// Each operator is a small function that handles the common operands, so that the engine can inline it, and leaves
// everything else to `combine`. Adding 0 turns JavaScript's negative zero into the int 0.

type Operator = (thread: Thread, a: Value, b: Value) => Value;

const LARGEST = Number.MAX_SAFE_INTEGER;
const isSafe = (value: number): boolean => value <= LARGEST && value >= -LARGEST;
const isInt32 = (value: Value): value is number => typeof value === "number" && (value | 0) === value;

function add(thread: Thread, a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number" && isSafe(a + b)) return a + b;
  if (typeof a !== "string" || typeof b !== "string") return combine(thread, "+", a, b);
  checkStringLength(a.length + b.length);
  return a + b;
}

function modulo(thread: Thread, a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number" && a >= 0 && b > 0) return a % b;
  return typeof a === "string" ? interpolate(thread, a, b) : combine(thread, "%", a, b);
}

function contains(thread: Thread, item: Value, container: Value): boolean {
  if (container instanceof Map) return container.has(storedKey(thread, container, item));
  if (typeof container === "string") {
    if (typeof item === "string") return container.includes(item);
    fail(`'in <string>' requires string as left operand, not '${typeName(thread, item)}'`);
  }
  const type = typeof container === "object" && container !== null ? thread.environment.typeOf(container) : undefined;
  return type?.contains ? type.contains(container as object, item, thread) : unsupported(thread, "in", item, container);
}

/** Every binary operator but the two that short-circuit. */
export const BINARY: Readonly<Record<Exclude<BinaryOperator, "and" | "or">, Operator>> = {
  "+": add,
  "-": (t, a, b) => (typeof a === "number" && typeof b === "number" && isSafe(a - b) ? a - b : combine(t, "-", a, b)),
  "*": (t, a, b) =>
    typeof a === "number" && typeof b === "number" && isSafe(a * b) ? a * b + 0 : combine(t, "*", a, b),
  "/": (t, a, b) => combine(t, "/", a, b),
  "//": (t, a, b) =>
    typeof a === "number" && isInt32(b) && a >= 0 && b > 0 ? (a - (a % b)) / b : combine(t, "//", a, b),
  "%": modulo,
  "&": (t, a, b) => (isInt32(a) && isInt32(b) ? a & b : combine(t, "&", a, b)),
  "|": (t, a, b) => (isInt32(a) && isInt32(b) ? a | b : combine(t, "|", a, b)),
  "^": (t, a, b) => (isInt32(a) && isInt32(b) ? a ^ b : combine(t, "^", a, b)),
  "<<": (t, a, b) => (isInt32(a) && isInt32(b) && b >= 0 && b < 22 ? a * (1 << b) : combine(t, "<<", a, b)),
  ">>": (t, a, b) => (isInt32(a) && isInt32(b) && b >= 0 && b < 32 ? a >> b : combine(t, ">>", a, b)),
  "==": (t, a, b) => (typeof a === "number" && typeof b === "number" ? a === b : equals(t, a, b)),
  "!=": (t, a, b) => (typeof a === "number" && typeof b === "number" ? a !== b : !equals(t, a, b)),
  "<": (t, a, b) => (typeof a === "number" && typeof b === "number" ? a < b : compare(t, a, b) < 0),
  "<=": (t, a, b) => (typeof a === "number" && typeof b === "number" ? a <= b : compare(t, a, b) <= 0),
  ">": (t, a, b) => (typeof a === "number" && typeof b === "number" ? a > b : compare(t, a, b) > 0),
  ">=": (t, a, b) => (typeof a === "number" && typeof b === "number" ? a >= b : compare(t, a, b) >= 0),
  in: contains,
  "not in": (t, a, b) => !contains(t, a, b),
};

/** The code of `a op= b`, which changes a list, dict or set in place. */
export function augmented(operator: ArithmeticOperator): Operator {
  if (operator === "+") return addInPlace;
  const plain = BINARY[operator];
  if (operator !== "|" && operator !== "&" && operator !== "^" && operator !== "-") return plain;
  return (thread, a, b) => {
    if (a instanceof StarlarkSet && b instanceof StarlarkSet) return updateSet(thread, operator, a, b.elements());
    if (operator !== "|" || !(a instanceof Map && b instanceof Map)) return plain(thread, a, b);
    thread.checkMutable(a);
    return (a as Dict).putAll(thread, b);
  };
}

function addInPlace(thread: Thread, a: Value, b: Value): Value {
  const items = Array.isArray(a) ? elementsOf(thread, b) : undefined;
  if (items === undefined) return add(thread, a, b);
  extend(thread, a as Value[], items);
  return a;
}

export function unary(thread: Thread, operator: "+" | "-" | "~", value: Value): Value {
  if (operator === "+" && isNumber(value)) return value;
  if (operator === "-" && typeof value === "number") return 0 - value;
  if (operator === "-" && value instanceof Float) return new Float(-value.value);
  if (isInt(value)) return narrow(operator === "-" ? -BigInt(value) : ~BigInt(value));
  return fail(`unsupported unary operation: ${operator}${typeName(thread, value)}`);
}

function combine(thread: Thread, operator: ArithmeticOperator, a: Value, b: Value): Value {
  const result = isNumber(a) && isNumber(b) ? arithmetic(operator, a, b) : combineCollections(thread, operator, a, b);
  return (
    result ??
    byHost(thread, a, operator, a, b) ??
    byHost(thread, b, operator, a, b) ??
    unsupported(thread, operator, a, b)
  );
}

function byHost(thread: Thread, side: Value, operator: ArithmeticOperator, a: Value, b: Value): Value | undefined {
  if (typeof side !== "object" || side === null) return undefined;
  return thread.environment.typeOf(side).binary?.(operator, a, b, thread);
}

function combineCollections(thread: Thread, operator: ArithmeticOperator, a: Value, b: Value): Value | undefined {
  if (operator === "+" && Array.isArray(a) && Array.isArray(b)) return thread.list(concatenate(thread, a, b));
  if (operator === "+" && a instanceof Tuple && b instanceof Tuple)
    return new Tuple(concatenate(thread, a.items, b.items));
  if (operator === "|" && a instanceof Map && b instanceof Map)
    return new Dict(thread).putAll(thread, a).putAll(thread, b);
  if (operator === "*" && isInt(b)) return repeat(thread, a, Math.max(0, Number(b)));
  if (operator === "*" && isInt(a)) return repeat(thread, b, Math.max(0, Number(a)));
  return undefined;
}

function concatenate(thread: Thread, a: readonly Value[], b: readonly Value[]): Value[] {
  thread.allocate(a.length + b.length);
  const result = a.slice();
  for (let i = 0; i < b.length; i++) result.push(b[i] as Value);
  return result;
}

function repeat(thread: Thread, value: Value, count: number): Value | undefined {
  if (typeof value === "string") {
    checkStringLength(value.length * count);
    thread.step((value.length * count) >> 7);
    return value === "" ? value : value.repeat(count);
  }
  const items =
    value instanceof Tuple ? value.items : Array.isArray(value) || value instanceof Uint8Array ? value : undefined;
  if (!items) return undefined;
  const length = items.length === 0 ? 0 : items.length * count;
  thread.allocate(length);
  const result: Value[] = [];
  for (let i = 0; i < length; i++) result.push(items[i % items.length]);
  if (value instanceof Uint8Array) return Uint8Array.from(result as number[]);
  return value instanceof Tuple ? new Tuple(result) : thread.list(result);
}

function unsupported(thread: Thread, operator: string, a: Value, b: Value): never {
  const [left, right] = [typeName(thread, a), typeName(thread, b)];
  const hint = operator === "+" && left === "dict" && right === "dict" ? "use | to merge dicts" : undefined;
  return fail(`unsupported binary operation: ${left} ${operator} ${right}`, hint);
}
