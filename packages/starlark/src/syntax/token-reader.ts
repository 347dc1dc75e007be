import { LIMITS } from "../limits.ts";
import { Scanner } from "./scanner.ts";
import type { Identifier } from "./tree.ts";

const ADVICE: ReadonlyMap<string, string> = new Map([
  ["while", "'while' is not supported; use 'for' over a range"],
  ["import", "'import' is not supported; use 'load'"],
  ["from", "'from' is not supported; use 'load'"],
  ["is", "'is' is not supported; use '=='"],
  ["class", "'class' is not supported; use 'struct'"],
  ["raise", "'raise' is not supported; use 'fail'"],
  ["assert", "'assert' is not supported; use 'fail'"],
  ["del", "'del' is not supported; use '.pop()'"],
  ["try", "'try' is not supported; every error ends the program"],
  ["**", "there is no power operator"],
  ["string", "a comma or '+' may be missing; adjacent strings are not joined"],
]);

const DESCRIPTIONS: ReadonlyMap<string, string> = new Map([
  ["newline", "the end of the line"],
  ["end", "the end of the file"],
  ["indent", "an indented line"],
  ["outdent", "the end of the block"],
  ["name", "a name"],
  ["string", "a string"],
]);

/** What both halves of the parser do with tokens: expect them, report them, and count how deep they go. */
export class TokenReader extends Scanner {
  private depth = 0;

  protected at(token: string): boolean {
    return this.token === token;
  }

  protected accept(token: string): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  protected expect(token: string): void {
    if (!this.accept(token)) this.unexpected(DESCRIPTIONS.get(token) ?? `'${token}'`);
  }

  protected unexpected(wanted: string): never {
    if (this.at("indent")) throw this.source.error(this.start, "indentation error: this line is indented for no block");
    const text = this.source.text.slice(this.start, Math.min(this.end, this.start + 40));
    const found = text.trim() === "" ? DESCRIPTIONS.get(this.token) : `'${text.split("\n", 1)[0]}'`;
    throw this.source.error(this.start, `syntax error at ${found}: expected ${wanted}`, ADVICE.get(this.token));
  }

  protected identifier(): Identifier {
    const { start, end, value } = this;
    this.expect("name");
    return { kind: "identifier", start, end, name: value as string, binding: undefined };
  }

  protected descend(): void {
    if (++this.depth > LIMITS.nesting) {
      throw this.source.error(this.start, `nested too deeply: the limit is ${LIMITS.nesting} levels`);
    }
  }

  protected ascend(): void {
    this.depth--;
  }

  /** A chain is parsed by a loop, but its tree is as deep as it is long. */
  protected checkChain(length: number): void {
    if (length > LIMITS.chain) {
      throw this.source.error(this.start, `expression too long: the limit is ${LIMITS.chain} operations in a row`);
    }
  }
}
