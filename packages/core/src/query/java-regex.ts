import { BuildError } from "../diagnostic/diagnostic.ts";

const ESCAPES: Readonly<Record<string, string>> = { A: "^", z: "$", Z: "$", a: "\\x07", e: "\\x1b" };
/** Escapes of Java's that JavaScript would take for plain letters. */
const FOREIGN_ESCAPES = /[GhHNpPRVX]/;
const CLASSES: Readonly<Record<string, string>> = {
  Lower: "a-z",
  Upper: "A-Z",
  Alpha: "a-zA-Z",
  Digit: "0-9",
  Alnum: "a-zA-Z0-9",
  XDigit: "0-9a-fA-F",
  Space: "\\s",
  Punct: "!-/:-@\\[-`{-~",
};
const PIECE = /\\Q(.*?)(?:\\E|$)|\\[pP]\{(\w+)\}|\\(.)|&&|[[\]]/gs;

/** Compiles a pattern of a query, which is written in Java's syntax. With `whole`, it must match all of a text. */
export function javaRegex(pattern: string, extent: "part" | "whole" = "part"): RegExp {
  const refuse = (reason: string): never => {
    throw new BuildError("invalid-query", `'${pattern}' is not a valid regular expression: ${reason}`);
  };
  const [prefix = "", flags = ""] = /^\(\?([ims]+)\)/.exec(pattern) ?? [];
  let isInClass = false;
  const translate = (piece: string, literal?: string, name?: string, escaped?: string): string => {
    if (literal !== undefined) return literal.replace(/\W/g, "\\$&");
    if (escaped !== undefined)
      return FOREIGN_ESCAPES.test(escaped) ? refuse(`${piece} is not supported`) : (ESCAPES[escaped] ?? piece);
    if (name === undefined) {
      if (isInClass && piece !== "]")
        refuse(`unions and intersections of classes are not supported; write \\${piece} for the text`);
      isInClass = piece === "[";
      return piece;
    }
    const isNegated = piece.startsWith("\\P");
    if (!Object.hasOwn(CLASSES, name) || (isNegated && isInClass)) refuse(`${piece} is not supported`);
    return isInClass ? `${CLASSES[name]}` : `[${isNegated ? "^" : ""}${CLASSES[name]}]`;
  };
  const source = pattern.slice(prefix.length).replace(PIECE, translate);
  try {
    const regex = new RegExp(source, flags);
    return extent === "part" ? regex : new RegExp(`^(?:${source})$`, flags);
  } catch (error) {
    return refuse((error as Error).message.replace(/^.*: /s, "").toLowerCase());
  }
}
