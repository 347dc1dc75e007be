import { fail } from "./errors.ts";

/** The fixed bounds that keep a hostile or mistaken program from taking its host down. */
export const LIMITS = {
  /** Bytes in a source file. */
  fileSize: 64 * 1024 * 1024,
  /** Brackets, blocks and unary operators inside one another. */
  nesting: 250,
  /** Operators, calls or clauses strung together in one expression. */
  chain: 1500,
  /** Calls in progress. */
  callDepth: 500,
  /** Levels of a value that printing, comparing, hashing and encoding will descend. */
  valueDepth: 1000,
  /** Elements of a list, tuple, dict or set. */
  elements: 16_000_000,
  /** Characters of a string, or length of a bytes value. */
  stringLength: 2 ** 28,
  /** Bits of an integer. */
  integerBits: 2 ** 20,
} as const;

export function checkElements(count: number): void {
  if (count > LIMITS.elements) {
    fail(`excessive size: a collection of ${count} elements is past the limit of ${LIMITS.elements}`);
  }
}

export function checkStringLength(length: number): void {
  if (length > LIMITS.stringLength) {
    fail(`excessive size: a string of ${length} characters is past the limit of ${LIMITS.stringLength}`);
  }
}

export function checkValueDepth(depth: number, doing: string): void {
  if (depth > LIMITS.valueDepth) {
    fail(`cannot ${doing} a value that contains itself or is nested more than ${LIMITS.valueDepth} deep`);
  }
}
