import type { Dialect } from "./dialect.ts";
import { ExpressionParser } from "./expression-parser.ts";
import { resolve } from "./resolver.ts";
import { Source } from "./source.ts";
import type { ArithmeticOperator, Branch, LoadStatement, Program, Statement } from "./tree.ts";

const ASSIGNMENT = /^(|[-+*/%&|^]|\/\/|<<|>>)=$/;

/**
 * Parses a file, given as text or UTF-8 bytes, and binds its names.
 * Throws a `StarlarkError` for the first mistake. `path` is what messages call the file.
 */
export function parse(path: string, content: string | Uint8Array, dialect: Dialect = {}): Program {
  const source = new Source(path, content);
  return resolve(source, dialect, new Parser(source).file());
}

class Parser extends ExpressionParser {
  file(): Statement[] {
    this.advance();
    const statements: Statement[] = [];
    while (!this.at("end")) this.statement(statements);
    return statements;
  }

  private statement(into: Statement[]): void {
    if (this.at("def")) into.push(this.def());
    else if (this.at("if")) into.push(this.if());
    else if (this.at("for")) into.push(this.for());
    else this.line(into);
  }

  private line(into: Statement[]): void {
    do into.push(this.simple());
    while (this.accept(";") && !this.at("newline"));
    this.expect("newline");
  }

  private block(): Statement[] {
    const body: Statement[] = [];
    this.expect(":");
    this.descend();
    if (this.accept("newline")) {
      this.expect("indent");
      while (!this.accept("outdent")) this.statement(body);
    } else this.line(body);
    this.ascend();
    return body;
  }

  private def(): Statement {
    const { start } = this;
    this.advance();
    const target = this.identifier();
    this.expect("(");
    const syntax = { name: target.name, parameters: this.parameters(")"), body: this.block(), locals: [] };
    return { kind: "def", start, end: this.previousEnd, target, function: syntax };
  }

  private if(): Statement {
    const { start } = this;
    const branches: Branch[] = [];
    do {
      this.checkChain(branches.length);
      this.advance();
      branches.push({ condition: this.expression(), body: this.block() });
    } while (this.at("elif"));
    const otherwise = this.accept("else") ? this.block() : [];
    return { kind: "if", start, end: this.previousEnd, branches, otherwise };
  }

  private for(): Statement {
    const { start } = this;
    this.advance();
    const target = this.loopVariables();
    this.expect("in");
    const iterable = this.expressions();
    const body = this.block();
    return { kind: "for", start, end: this.previousEnd, target, iterable, body };
  }

  private simple(): Statement {
    const { token: kind, start, end } = this;
    if (kind === "load") return this.load();
    if (kind === "break" || kind === "continue" || kind === "pass") {
      this.advance();
      return { kind, start, end };
    }
    if (this.accept("return")) {
      const value = this.at("newline") || this.at(";") ? undefined : this.expressions();
      return { kind: "return", start, end: this.previousEnd, value };
    }
    const target = this.expressions();
    const assignment = this.at("newline") ? null : ASSIGNMENT.exec(this.token);
    if (!assignment) return { kind: "expression", start, end: this.previousEnd, expression: target };
    const at = this.start;
    this.advance();
    const operator = (assignment[1] || undefined) as ArithmeticOperator | undefined;
    const value = this.expressions();
    return { kind: "assign", start, end: this.previousEnd, target, operator, value, at };
  }

  private load(): Statement {
    const { start } = this;
    this.advance();
    this.expect("(");
    const module = this.stringLiteral();
    if (!this.accept(",") && !this.at(")")) this.unexpected("','");
    const symbols = this.separated(")", [], () => this.loadedSymbol());
    if (symbols.length === 0) throw this.source.error(start, "a load statement must name at least one symbol");
    return { kind: "load", start, end: this.previousEnd, module, symbols };
  }

  private loadedSymbol(): LoadStatement["symbols"][number] {
    const { start, end } = this;
    const alias = this.at("name") ? this.identifier() : undefined;
    if (alias) this.expect("=");
    const original = this.stringLiteral();
    return { local: alias ?? { kind: "identifier", start, end, name: original, binding: undefined }, original };
  }

  private stringLiteral(): string {
    const { value } = this;
    this.expect("string");
    return value as string;
  }
}
