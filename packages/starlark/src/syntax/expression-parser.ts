import { TokenReader } from "./token-reader.ts";
import type { Argument, BinaryOperator, Clause, Entry, Expression, Parameter, Statement } from "./tree.ts";

const LEVELS = [
  ["or"],
  ["and"],
  [],
  ["==", "!=", "<", "<=", ">", ">=", "in", "not"],
  ["|"],
  ["^"],
  ["&"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "//", "%"],
];
const NOT = 2;
const COMPARISON = 3;
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level] as const)),
);

/** The expression grammar, by recursive descent with precedence climbing for the binary operators. */
export class ExpressionParser extends TokenReader {
  /** One expression, or several that form a tuple without parentheses. */
  protected expressions(item: () => Expression = () => this.expression()): Expression {
    const first = item();
    if (!this.at(",")) return first;
    const items = [first];
    while (this.accept(",") && !this.at("=") && !this.at("in") && !this.at("]")) items.push(item());
    return { kind: "tuple", start: first.start, end: this.previousEnd, items };
  }

  protected loopVariables(): Expression {
    return this.expressions(() => this.primary());
  }

  protected expression(allowConditional = true): Expression {
    const { start } = this;
    this.descend();
    let result = this.at("lambda") ? this.lambda(allowConditional) : this.binary(0);
    if (allowConditional && this.accept("if")) {
      const condition = this.binary(0);
      this.expect("else");
      const whenFalse = this.expression();
      result = { kind: "conditional", start, end: this.previousEnd, condition, whenTrue: result, whenFalse };
    }
    this.ascend();
    return result;
  }

  protected parameters(close: string): Parameter[] {
    return this.separated(close, [], () => {
      const { start } = this;
      const kind = this.accept("*") ? "*" : this.accept("**") ? "**" : "plain";
      const name = kind === "*" && !this.at("name") ? undefined : this.identifier();
      const value = kind === "plain" && this.accept("=") ? this.expression() : undefined;
      return { kind, start, end: this.previousEnd, name, default: value };
    });
  }

  /** Adds comma-separated items to those already read, up to and including the closing token. */
  protected separated<T>(close: string, items: T[], item: () => T): T[] {
    while (!this.accept(close)) {
      if (items.length > 0) {
        if (!this.accept(",")) this.unexpected(`',' or '${close}'`);
        if (this.accept(close)) break;
      }
      items.push(item());
    }
    return items;
  }

  private lambda(allowConditional: boolean): Expression {
    const { start } = this;
    this.advance();
    const parameters = this.parameters(":");
    const value = this.expression(allowConditional);
    const body: Statement[] = [{ kind: "return", start: value.start, end: value.end, value }];
    return { kind: "lambda", start, end: this.previousEnd, function: { name: "lambda", parameters, body, locals: [] } };
  }

  private binary(lowest: number): Expression {
    const { start } = this;
    let left = this.unary(lowest);
    for (let length = 0, previous = -1; ; length++) {
      const level = PRECEDENCE.get(this.token);
      if (level === undefined || level < lowest) return left;
      const { start: at, token } = this;
      if (level === COMPARISON && previous === COMPARISON) {
        throw this.source.error(at, "comparisons cannot be chained", "join them with 'and', or add parentheses");
      }
      this.checkChain(length);
      this.advance();
      if (token === "not") this.expect("in");
      const operator = (token === "not" ? "not in" : token) as BinaryOperator;
      const right = this.binary(level + 1);
      left = { kind: "binary", start, end: this.previousEnd, operator, left, right, at };
      previous = level;
    }
  }

  private unary(lowest: number): Expression {
    const { start, token: operator } = this;
    if (operator !== "-" && operator !== "+" && operator !== "~" && (operator !== "not" || lowest > NOT)) {
      return this.primary();
    }
    this.descend();
    this.advance();
    const operand = operator === "not" ? this.binary(NOT) : this.unary(LEVELS.length);
    this.ascend();
    return { kind: "unary", start, end: this.previousEnd, operator, operand };
  }

  private primary(): Expression {
    const { start } = this;
    let object = this.operand();
    for (let length = 0; ; length++) {
      const at = this.start;
      if (this.accept("(")) {
        const args = this.separated(")", [], () => this.argument());
        object = { kind: "call", start, end: this.previousEnd, callee: object, args, at };
      } else if (this.accept(".")) {
        const { name, end } = this.identifier();
        object = { kind: "dot", start, end, object, name, at };
      } else if (this.accept("[")) object = this.subscript(object, start, at);
      else return object;
      this.checkChain(length);
    }
  }

  private argument(): Argument {
    const { start } = this;
    const kind = this.accept("*") ? "*" : this.accept("**") ? "**" : "positional";
    const first = this.expression();
    if (kind !== "positional" || first.kind !== "identifier" || !this.accept("=")) {
      return { kind, start, end: this.previousEnd, name: undefined, value: first };
    }
    const value = this.expression();
    return { kind: "named", start, end: this.previousEnd, name: first.name, value };
  }

  private subscript(object: Expression, start: number, at: number): Expression {
    const index = this.at(":") ? undefined : this.expressions();
    if (index && this.accept("]")) return { kind: "index", start, end: this.previousEnd, object, index, at };
    const bounds = [index];
    while (bounds.length < 3 && this.accept(":"))
      bounds.push(this.at(":") || this.at("]") ? undefined : this.expression());
    this.expect("]");
    return { kind: "slice", start, end: this.previousEnd, object, bounds, at };
  }

  private operand(): Expression {
    const { token: kind, start, end, value } = this;
    switch (kind) {
      case "name":
        return this.identifier();
      case "string":
      case "int":
      case "float":
      case "bytes":
        this.advance();
        return { kind, start, end, value } as Expression;
      case "(":
        return this.parenthesised(start);
      case "[":
        return this.list(start);
      case "{":
        return this.dict(start);
      default:
        return this.unexpected("an expression");
    }
  }

  private parenthesised(start: number): Expression {
    this.advance();
    const items = this.at(")") ? [] : [this.expression()];
    if (items[0] && this.accept(")")) return items[0];
    this.separated(")", items, () => this.expression());
    return { kind: "tuple", start, end: this.previousEnd, items };
  }

  private list(start: number): Expression {
    this.advance();
    const items = this.at("]") ? [] : [this.expression()];
    if (items[0] && this.at("for")) return this.comprehension(start, items[0], "]");
    this.separated("]", items, () => this.expression());
    return { kind: "list", start, end: this.previousEnd, items };
  }

  private dict(start: number): Expression {
    this.advance();
    const entries = this.at("}") ? [] : [this.entry()];
    if (entries[0] && this.at("for")) return this.comprehension(start, entries[0], "}");
    this.separated("}", entries, () => this.entry());
    return { kind: "dict", start, end: this.previousEnd, entries };
  }

  private entry(): Entry {
    const key = this.expression();
    this.expect(":");
    const value = this.expression();
    return { kind: "entry", start: key.start, end: this.previousEnd, key, value };
  }

  private comprehension(opening: number, body: Expression | Entry, close: string): Expression {
    const clauses: Clause[] = [];
    while (!this.accept(close)) {
      const { start } = this;
      this.descend();
      if (this.accept("for")) {
        const target = this.loopVariables();
        this.expect("in");
        const iterable = this.binary(0);
        clauses.push({ kind: "for", start, end: this.previousEnd, target, iterable });
      } else if (this.accept("if")) {
        const condition = this.expression(false);
        clauses.push({ kind: "if", start, end: this.previousEnd, condition });
      } else this.unexpected(`'for', 'if' or '${close}'`);
    }
    for (const _ of clauses) this.ascend();
    return { kind: "comprehension", start: opening, end: this.previousEnd, body, clauses, locals: [] };
  }
}
