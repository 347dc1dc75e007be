import { LIMITS } from "../limits.ts";
import { unescapeBytes, unescapeString } from "./escapes.ts";
import type { Source } from "./source.ts";

/** Maps each word to itself, so that tokens are interned strings and compare by identity. */
const selfMap = (words: string): ReadonlyMap<string, string> =>
  new Map(Object.keys(Object.fromEntries(words.split(" ").map((word) => [word, 0]))).map((word) => [word, word]));

const KEYWORDS = selfMap(
  "and break continue def elif else for if in lambda load not or pass return " +
    "as assert async await class del except finally from global import is nonlocal raise try while with yield",
);
const OPERATORS = selfMap("+ - * / // % ** ~ & | ^ << >> . ; : = < > >= <= == != += -= *= /= //= %= &= |= ^= <<= >>=");
const NUMBER = /0[xX][0-9a-fA-F]+|0[oO][0-7]+|0[bB][01]+|(\d+\.\d*|\.\d+|\d+(?=[eE][+-]?\d))([eE][+-]?\d+)?|\d+/y;
const UNICODE_NAME = /[\p{L}_][\p{L}\p{Nd}_]*/uy;
const STRING_PREFIX = /^(r|b|rb|br)$/;

const TAB = 9;
const NEWLINE = 10;
const FORM_FEED = 12;
const RETURN = 13;
const SPACE = 32;
const DOUBLE_QUOTE = 34;
const HASH = 35;
const QUOTE = 39;
const DOT = 46;
const BACKSLASH = 92;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isLetter = (code: number): boolean => (code >= 97 && code <= 122) || (code >= 65 && code <= 90) || code === 95;

/** Reads one token at a time into its own fields, so that scanning allocates nothing but the tokens' values. */
export class Scanner {
  /** A keyword, an operator, `name`, `string`, `bytes`, `int`, `float`, `newline`, `indent`, `outdent` or `end`. */
  token = "newline";
  value: string | number | bigint | Uint8Array = "";
  start = 0;
  end = 0;
  /** Where the last token with any text ended. */
  previousEnd = 0;
  readonly source: Source;
  private readonly text: string;
  private readonly indents = [0];
  private lineIndent = 0;
  private brackets = 0;

  constructor(source: Source) {
    this.source = source;
    this.text = source.text;
  }

  advance(): void {
    const last = this.token;
    const lineStart = last === "newline" || last === "outdent";
    if (!lineStart && last !== "indent") this.previousEnd = this.end;
    if (last === "newline") this.measureIndent();
    this.token = (lineStart ? this.indentation() : undefined) ?? this.scan(lineStart);
  }

  /** Skips blank and comment lines, and notes how far the next line is indented. */
  private measureIndent(): void {
    const { text } = this;
    let line = this.end;
    let tab = -1;
    for (let at = line; ; at++) {
      const code = at < text.length ? text.charCodeAt(at) : -1;
      if (code === HASH) at = this.lineEnd(at) - 1;
      else if (code === TAB) tab = at;
      else if (code === NEWLINE) [line, tab] = [at + 1, -1];
      else if (code !== SPACE && code !== RETURN && code !== FORM_FEED) {
        if (tab >= 0 && code >= 0) {
          throw this.source.error(tab, "tab characters are not allowed for indentation", "indent with spaces");
        }
        this.lineIndent = code < 0 ? 0 : at - line;
        this.start = this.end = at;
        return;
      }
    }
  }

  private indentation(): string | undefined {
    const current = this.indents[this.indents.length - 1] as number;
    if (this.lineIndent === current) return undefined;
    if (this.lineIndent < current) {
      this.indents.pop();
      return "outdent";
    }
    if (this.token === "outdent") {
      throw this.source.error(this.start, "indentation error: this line matches no outer level of indentation");
    }
    this.indents.push(this.lineIndent);
    return "indent";
  }

  private lineEnd(from: number): number {
    const end = this.text.indexOf("\n", from);
    return end < 0 ? this.text.length : end;
  }

  private scan(lineStart: boolean): string {
    const { text } = this;
    for (let at = this.end; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === SPACE || code === RETURN || code === TAB || code === FORM_FEED) continue;
      if (code === HASH) at = this.lineEnd(at) - 1;
      else if (code === BACKSLASH && /^\r?\n/.test(text.slice(at + 1, at + 3))) at = this.lineEnd(at);
      else if (code !== NEWLINE || this.brackets === 0) return this.tokenAt(at, code);
    }
    this.start = this.end = text.length;
    return lineStart || this.brackets > 0 ? "end" : "newline";
  }

  private tokenAt(at: number, code: number): string {
    this.start = at;
    this.end = at + 1;
    if (code === DOUBLE_QUOTE || code === QUOTE) return this.string(at, "");
    if (isLetter(code) || code > 127) return this.word(at);
    if (isDigit(code) || (code === DOT && isDigit(this.text.charCodeAt(at + 1)))) return this.number(at);
    const character = this.text.charAt(at);
    switch (character) {
      case "\n":
        return "newline";
      case ",":
        return character;
      case "(":
      case "[":
      case "{":
        this.brackets++;
        return character;
      case ")":
      case "]":
      case "}":
        this.brackets--;
        return character;
      default:
        return this.operator(at, character);
    }
  }

  private operator(at: number, first: string): string {
    let token = OPERATORS.get(first);
    while (this.text.charCodeAt(this.end) > SPACE) {
      const longer = OPERATORS.get(this.text.slice(at, this.end + 1));
      if (longer === undefined) break;
      token = longer;
      this.end++;
    }
    return token ?? this.invalidCharacter(at);
  }

  private invalidCharacter(at: number): never {
    const code = this.text.codePointAt(at) as number;
    if (code === 0xfffd) throw this.source.error(at, "invalid character: these bytes are not UTF-8");
    const name =
      code > SPACE && code < 127 ? `'${this.text[at]}'` : `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    throw this.source.error(at, `invalid character: ${name}`);
  }

  private word(start: number): string {
    const { text } = this;
    let end = start;
    let code = text.charCodeAt(end);
    while (isLetter(code) || isDigit(code)) code = ++end < text.length ? text.charCodeAt(end) : 0;
    if (code > 127) {
      UNICODE_NAME.lastIndex = start;
      end = UNICODE_NAME.test(text) ? UNICODE_NAME.lastIndex : this.invalidCharacter(start);
    }
    const word = text.slice(start, end);
    if ((code === QUOTE || code === DOUBLE_QUOTE) && STRING_PREFIX.test(word)) return this.string(end, word);
    this.end = end;
    this.value = word;
    return KEYWORDS.get(word) ?? "name";
  }

  private number(start: number): string {
    NUMBER.lastIndex = start;
    const [digits, fraction] = NUMBER.exec(this.text) as RegExpExecArray;
    const value = Number(digits);
    this.end = start + digits.length;
    this.value = value;
    if (fraction !== undefined) {
      if (!Number.isFinite(value)) throw this.source.error(start, "floating-point literal is too large");
      return "float";
    }
    if (/^0\d/.test(digits)) {
      throw this.source.error(start, `invalid octal literal: ${digits}`, `write 0o${digits.slice(1)}`);
    }
    if (digits.length > LIMITS.integerBits / 4) throw this.source.error(start, "integer literal is too large");
    if (!Number.isSafeInteger(value)) this.value = BigInt(digits);
    return "int";
  }

  private string(open: number, prefix: string): string {
    const { text } = this;
    const quote = text.charCodeAt(open);
    const width = this.isTriple(open, quote) ? 3 : 1;
    let plain = true;
    let close = open + width;
    for (; ; close++) {
      const code = text.charCodeAt(close);
      if (code === quote && (width === 1 || this.isTriple(close, quote))) break;
      if (close >= text.length || (code === NEWLINE && width === 1)) {
        throw this.source.error(this.start, "unclosed string literal");
      }
      if (code === BACKSLASH || code === RETURN) plain = false;
      if (code === BACKSLASH) close += text.startsWith("\r\n", close + 1) ? 2 : 1;
    }
    this.end = close + width;
    if (!this.source.isUtf8) this.refuseStrayBytes(open, width === 3);
    const raw = prefix !== "" && prefix !== "b";
    if (prefix !== "" && prefix !== "r") {
      this.value = unescapeBytes(this.source, open + width, close, raw);
      return "bytes";
    }
    this.value = plain ? text.slice(open + width, close) : unescapeString(this.source, open + width, close, raw);
    return "string";
  }

  /** They would change a string's value in silence. In a docstring, as in a comment, they do no harm. */
  private refuseStrayBytes(open: number, isTriple: boolean): void {
    if (isTriple && ["newline", "indent", "outdent"].includes(this.token)) return;
    const index = this.text.slice(open, this.end).indexOf("\ufffd");
    if (index >= 0) throw this.source.error(open + index, "this string is not UTF-8", "save the file as UTF-8");
  }

  private isTriple(at: number, quote: number): boolean {
    return this.text.charCodeAt(at + 1) === quote && this.text.charCodeAt(at + 2) === quote;
  }
}
