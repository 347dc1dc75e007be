import { BuildError } from "../diagnostic/diagnostic.ts";

export interface Token {
  /** A `symbol` is punctuation or a keyword. Quotes make a `word` of anything. */
  readonly type: "word" | "symbol" | "end";
  readonly text: string;
  readonly isQuoted: boolean;
  readonly offset: number;
}

const KEYWORDS = new Set(["let", "in", "set", "union", "intersect", "except"]);
// A canonical repository name may have a `+`, which anywhere else is an operator.
const TOKEN = /([(),=^+-])|"([^"]*)"|'([^']*)'|((?:@@[\w.~+-]*)?[\p{L}\p{N}*/@._:$~[\]-]+)/uy;
const SPACE = /(?:\s|#.*)*/y;
const EXCERPT_LENGTH = 40;

/** Splits a query into tokens, the last of which is its end. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  const [token, space] = [new RegExp(TOKEN), new RegExp(SPACE)];
  for (;;) {
    space.exec(text);
    const offset = space.lastIndex;
    if (offset === text.length) return [...tokens, { type: "end", text: "", isQuoted: false, offset }];
    token.lastIndex = offset;
    const match = token.exec(text);
    if (!match) {
      if (/["']/.test(text[offset] as string)) throw syntaxError(text, offset, "the quotation is not closed");
      throw syntaxError(text, offset, "unexpected character", "put a word with special characters in quotes");
    }
    const [whole, symbol, double, single] = match;
    const quoted = double ?? single;
    const type = symbol || KEYWORDS.has(whole) ? "symbol" : "word";
    tokens.push({ type, text: quoted ?? whole, isQuoted: quoted !== undefined, offset });
    space.lastIndex = token.lastIndex;
  }
}

export function syntaxError(text: string, offset: number, message: string, hint?: string): BuildError {
  const excerpt = text.slice(offset, offset + EXCERPT_LENGTH).split("\n")[0];
  const place = excerpt ? `at '${excerpt}' (character ${offset + 1})` : "at its end";
  return new BuildError("query-syntax", `syntax error in the query ${place}: ${message}`, { hint });
}
