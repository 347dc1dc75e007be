import { fail } from "../errors.ts";
import { LIMITS } from "../limits.ts";
import type { ArithmeticOperator } from "../syntax/tree.ts";
import { Float, type Value } from "./value.ts";

const LARGEST = BigInt(Number.MAX_SAFE_INTEGER);
const LONGEST_SHIFT = 512n;

/** An integer in its one proper form: a `number` wherever that is exact. */
export function narrow(value: bigint): number | bigint {
  if (value >= -LARGEST && value <= LARGEST) return Number(value);
  if (BigInt.asIntN(LIMITS.integerBits, value) !== value) {
    fail(`excessive size: an integer is past the limit of ${LIMITS.integerBits} bits`);
  }
  return value;
}

export function isInt(value: Value | undefined): value is number | bigint {
  return typeof value === "number" || typeof value === "bigint";
}

export function toFloat(value: number | bigint | Float): number {
  if (value instanceof Float) return value.value;
  const converted = Number(value);
  return Number.isFinite(converted) ? converted : fail("int too large to convert to float");
}

/** Rounds a float toward zero. */
export function truncate(value: number): number | bigint {
  if (!Number.isFinite(value)) fail(`cannot convert float ${Number.isNaN(value) ? "nan" : "infinity"} to int`);
  return narrow(BigInt(Math.trunc(value)));
}

/** Any arithmetic on any two numbers; undefined where the operator is not defined on floats. */
export function arithmetic(
  operator: ArithmeticOperator,
  a: number | bigint | Float,
  b: number | bigint | Float,
): Value | undefined {
  if (operator !== "/" && isExact(a) && isExact(b)) return narrow(integerArithmetic(operator, BigInt(a), BigInt(b)));
  const result = floatArithmetic(operator, toFloat(a), toFloat(b));
  return result === undefined ? undefined : new Float(result);
}

/** A fractional `number` can only have come from the host; it takes part as a float. */
function isExact(value: number | bigint | Float): value is number | bigint {
  return typeof value === "bigint" || Number.isInteger(value);
}

function integerArithmetic(operator: Exclude<ArithmeticOperator, "/">, a: bigint, b: bigint): bigint {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "//":
      if (b === 0n) fail("integer division by zero");
      return a % b !== 0n && a < 0n !== b < 0n ? a / b - 1n : a / b;
    case "%": {
      const remainder = b === 0n ? fail("integer modulo by zero") : a % b;
      return remainder !== 0n && remainder < 0n !== b < 0n ? remainder + b : remainder;
    }
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
    default:
      if (b < 0n) fail(`negative shift count: ${b}`);
      if (operator === ">>") return a >> b;
      return b < LONGEST_SHIFT ? a << b : fail(`shift count too large: ${b}`);
  }
}

function floatArithmetic(operator: ArithmeticOperator, a: number, b: number): number | undefined {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
    case "//":
      if (b === 0) fail("floating-point division by zero");
      return operator === "/" ? a / b : Math.floor(a / b);
    case "%": {
      const remainder = b === 0 ? fail("floating-point modulo by zero") : a % b;
      return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
    }
    default:
      return undefined;
  }
}
