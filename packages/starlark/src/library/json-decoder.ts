import { fail } from "../errors.ts";
import { checkValueDepth } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { Dict } from "../values/dict.ts";
import { Float, type Value } from "../values/value.ts";
import { convertToInt } from "./conversions.ts";

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|[[\]{},:]/y;

/** Decodes JSON. `JSON.parse` would round large integers, reorder numeric keys and make 1.0 an int. */
export function decodeJson(thread: Thread, text: string): Value {
  const decoder = new Decoder(thread, text);
  const value = decoder.value(decoder.next(), 0);
  if (decoder.next() !== "") decoder.unexpected("the end of the text");
  return value;
}

class Decoder {
  private readonly thread: Thread;
  private readonly text: string;
  private start = 0;
  private end = 0;

  constructor(thread: Thread, text: string) {
    this.thread = thread;
    this.text = text;
  }

  /** The next token, which is empty at the end. */
  next(): string {
    const { text } = this;
    this.start = this.end;
    while (this.start < text.length && " \t\r\n".includes(text.charAt(this.start))) this.start++;
    if (this.start === text.length) return "";
    TOKEN.lastIndex = this.start;
    this.end = TOKEN.test(text) ? TOKEN.lastIndex : this.unexpected("a JSON token");
    return text.slice(this.start, this.end);
  }

  unexpected(wanted: string): never {
    const found = this.start < this.text.length ? `'${this.text.charAt(this.start)}'` : "the end of the text";
    return fail(`invalid JSON at offset ${this.start}: got ${found}, want ${wanted}`);
  }

  value(token: string, depth: number): Value {
    checkValueDepth(depth, "decode");
    if (token === "[") {
      const list: Value[] = [];
      this.members("]", (first) => list.push(this.value(first, depth + 1)));
      return this.thread.list(list);
    }
    if (token === "{") {
      const dict = new Dict(this.thread);
      this.members("}", (first) => {
        const key = this.string(first);
        if (this.next() !== ":") this.unexpected("':'");
        dict.set(key, this.value(this.next(), depth + 1));
      });
      return dict;
    }
    if (token === "null") return null;
    if (token === "true" || token === "false") return token === "true";
    if (token.startsWith('"')) return this.string(token);
    if (!/^[-\d]/.test(token)) this.unexpected("a value");
    return /[.eE]/.test(token) ? new Float(Number(token)) : convertToInt(this.thread, token);
  }

  private members(close: string, read: (first: string) => void): void {
    let token = this.next();
    if (token === close) return;
    for (; ; token = this.next()) {
      read(token);
      token = this.next();
      if (token === close) return;
      if (token !== ",") this.unexpected(`',' or '${close}'`);
    }
  }

  private string(token: string): string {
    if (!token.startsWith('"')) this.unexpected("a string");
    try {
      return JSON.parse(token);
    } catch {
      return this.unexpected("a string with valid escapes and no control characters");
    }
  }
}
