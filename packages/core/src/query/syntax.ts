import { spellingHint } from "../diagnostic/spelling.ts";
import { syntaxError, type Token, tokenize } from "./tokens.ts";

export type SetOperator = "union" | "intersect" | "except";
export type Argument = Expression | string | number;

export type Expression =
  | { readonly kind: "patterns"; readonly patterns: readonly string[] }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "let"; readonly name: string; readonly value: Expression; readonly body: Expression }
  /** Kept flat, since a generated query may join thousands of operands. */
  | { readonly kind: "chain"; readonly first: Expression; readonly rest: readonly [SetOperator, Expression][] }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Argument[] };

/** The parameters of a function. A `number` is always optional, and `words` takes all that remain. */
export type Signature = readonly ("set" | "word" | "words" | "number")[];
export type Signatures = Readonly<Record<string, { readonly parameters: Signature }>>;

const OPERATORS: ReadonlyMap<string, SetOperator> = new Map([
  ["+", "union"],
  ["union", "union"],
  ["^", "intersect"],
  ["intersect", "intersect"],
  ["-", "except"],
  ["except", "except"],
]);
const MAX_NESTING = 1000;

/** Reads a query that may call these functions. */
export function parseQuery(text: string, functions: Signatures): Expression {
  if (typeof text !== "string") throw new TypeError("a query must be a string");
  return new Parser(text, functions).whole();
}

/** Every target pattern that a query mentions. */
export function patternsIn(expression: Argument): string[] {
  if (typeof expression !== "object" || expression.kind === "variable") return [];
  if (expression.kind === "patterns") return [...expression.patterns];
  if (expression.kind === "let") return [expression.value, expression.body].flatMap(patternsIn);
  if (expression.kind === "call") return expression.args.flatMap(patternsIn);
  return [expression.first, ...expression.rest.map(([, operand]) => operand)].flatMap(patternsIn);
}

class Parser {
  readonly #text: string;
  readonly #functions: Signatures;
  readonly #tokens: readonly Token[];
  #position = 0;
  #depth = 0;

  constructor(text: string, functions: Signatures) {
    this.#text = text;
    this.#functions = functions;
    this.#tokens = tokenize(text);
  }

  whole(): Expression {
    const expression = this.#expression();
    if (this.#next.type !== "end") this.#refuse("expected an operator, or the end of the query");
    return expression;
  }

  get #next(): Token {
    return this.#tokens[this.#position] as Token;
  }

  #expression(): Expression {
    if (++this.#depth > MAX_NESTING) this.#refuse(`the query is nested more than ${MAX_NESTING} deep`);
    const first = this.#primary();
    const rest: [SetOperator, Expression][] = [];
    while (this.#next.type === "symbol") {
      const operator = OPERATORS.get(this.#next.text);
      if (!operator) break;
      this.#position++;
      rest.push([operator, this.#primary()]);
    }
    this.#depth--;
    return rest.length === 0 ? first : { kind: "chain", first, rest };
  }

  #primary(): Expression {
    if (this.#accept("(")) return this.#closed(this.#expression());
    if (this.#accept("let")) return this.#let();
    if (this.#accept("set")) {
      this.#expect("(");
      const patterns: string[] = [];
      while (this.#next.type === "word") patterns.push(this.#word("a target pattern"));
      return this.#closed({ kind: "patterns", patterns });
    }
    const token = this.#next;
    const word = this.#word("an expression");
    if (!token.isQuoted && this.#accept("(")) return this.#call(token);
    return /^\$[A-Za-z_]\w*$/.test(word)
      ? { kind: "variable", name: word.slice(1) }
      : { kind: "patterns", patterns: [word] };
  }

  #let(): Expression {
    if (!/^[A-Za-z_]\w*$/.test(this.#next.text)) this.#refuse("expected the name of a variable");
    const name = this.#word("the name of a variable");
    this.#expect("=");
    const value = this.#expression();
    this.#expect("in");
    return { kind: "let", name, value, body: this.#expression() };
  }

  #call({ text: name, offset }: Token): Expression {
    const names = Object.keys(this.#functions).sort();
    if (!names.includes(name)) {
      const hint = spellingHint(name, names) ?? `the functions are ${names.join(", ")}`;
      throw syntaxError(this.#text, offset, `this kind of query has no function '${name}'`, hint);
    }
    const args: Argument[] = [];
    for (const [index, parameter] of this.#functions[name]?.parameters.entries() ?? []) {
      if (index > 0 && !this.#accept(",")) {
        if (parameter === "number") break;
        this.#refuse(`too few arguments to '${name}'`);
      }
      if (parameter === "number" && !/^\d+$/.test(this.#next.text)) this.#refuse("expected an integer");
      if (parameter === "set") args.push(this.#expression());
      else args.push(parameter === "number" ? Number(this.#word("an integer")) : this.#word("a word"));
      while (parameter === "words" && this.#accept(",")) args.push(this.#word("a word"));
    }
    if (this.#next.text === ",") this.#refuse(`too many arguments to '${name}'`);
    return this.#closed({ kind: "call", name, args });
  }

  #closed(expression: Expression): Expression {
    this.#expect(")");
    return expression;
  }

  #word(wanted: string): string {
    const { type, text } = this.#next;
    if (type !== "word") this.#refuse(`expected ${wanted}`);
    this.#position++;
    return text;
  }

  #accept(symbol: string): boolean {
    const matches = this.#next.type === "symbol" && this.#next.text === symbol;
    if (matches) this.#position++;
    return matches;
  }

  #expect(symbol: string): void {
    if (!this.#accept(symbol)) this.#refuse(`expected '${symbol}'`);
  }

  #refuse(message: string): never {
    throw syntaxError(this.#text, this.#next.offset, message);
  }
}
