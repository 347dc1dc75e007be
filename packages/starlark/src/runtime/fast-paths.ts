import type { BinaryOperator, Expression } from "../syntax/tree.ts";

// The engine learns the types of each operation in the JavaScript source separately. Written out at its place of use,
// an operation on small integers compiles to one instruction; inside a shared function, to floating-point arithmetic.

const LARGEST = Number.MAX_SAFE_INTEGER;

/** An operator on two `number` operands: a further condition, and the result if it holds. */
type FastPath = (a: string, b: string) => readonly [condition: string, result: string];

const exact =
  (operator: string): FastPath =>
  (a, b) => [`(x=${a}${operator}${b})<=${LARGEST}&&x>=-${LARGEST}`, "x+0"];
const comparison =
  (operator: string): FastPath =>
  (a, b) => ["true", a + operator + b];
const bitwise =
  (operator: string): FastPath =>
  (a, b) => [`(${a}|0)===${a}&&(${b}|0)===${b}`, a + operator + b];

export const NUMBER_FAST_PATHS: Readonly<Partial<Record<BinaryOperator, FastPath>>> = {
  "+": exact("+"),
  "-": exact("-"),
  "*": exact("*"),
  "%": (a, b) => [`${a}>=0&&${b}>0`, `${a}%${b}`],
  "//": (a, b) => [`${a}>=0&&${b}>0`, `(${a}-${a}%${b})/${b}`],
  "&": bitwise("&"),
  "|": bitwise("|"),
  "^": bitwise("^"),
  "==": comparison("==="),
  "!=": comparison("!=="),
  "<": comparison("<"),
  "<=": comparison("<="),
  ">": comparison(">"),
  ">=": comparison(">="),
};

const NEVER_NUMBERS = new Set(["string", "bytes", "float", "list", "tuple", "dict", "comprehension", "slice"]);

/** False where the syntax alone shows that a fast path for numbers would be wasted. */
export function mayBeNumber(node: Expression): boolean {
  let operand = node;
  for (; operand.kind === "binary" && (operand.operator === "+" || operand.operator === "%"); operand = operand.left) {
    if (NEVER_NUMBERS.has(operand.right.kind)) return false;
  }
  return !NEVER_NUMBERS.has(operand.kind);
}

/** A template's literal text, alternating with the conversion of each operand, which comes in order. */
export type Template = readonly string[];

/** Reads a `%` template, if it has only plain `%s`, `%d` and `%r`, and `count` of them. */
export function percentTemplate(text: string, count: number): Template | undefined {
  const parts = text.split(/%([sdr])/);
  return parts.length === 2 * count + 1 && !parts.some((part) => part.includes("%")) ? parts : undefined;
}

/** Reads a template of `format`, if it has only plain `{}`, and `count` of them. */
export function braceTemplate(text: string, count: number): Template | undefined {
  const parts = text.split("{}");
  if (parts.length !== count + 1 || parts.some((part) => /[{}]/.test(part))) return undefined;
  return parts.flatMap((part, index) => (index === 0 ? part : ["s", part]));
}
