import type {
  Binding,
  Clause,
  Expression,
  ExpressionOf,
  FunctionSyntax,
  Statement,
  StatementOf,
} from "../syntax/tree.ts";
import type { Code, Definition } from "../values/callable.ts";
import type { Value } from "../values/value.ts";
import { ExpressionGenerator } from "./expression-generator.ts";
import type { Module } from "./module.ts";
import { augmented } from "./operators.ts";
import { defineFunction, signatureOf } from "./primitives.ts";
import type { Frame, Thread } from "./thread.ts";

/** Compiles the body of a top-level function, given the values of its parameters' defaults. */
export function compileFunction(definition: Definition, syntax: FunctionSyntax, defaults: readonly Value[]): Code {
  const generator = new Generator(definition.module);
  return generator.link<(defaults: readonly Value[]) => Code>(generator.function(definition, syntax))(defaults);
}

/** Compiles a statement or expression outside any function, to run in the frame of the file's top level. */
export function compileFragment(module: Module, node: Statement): (thread: Thread, frame: Frame) => Value {
  const generator = new Generator(module);
  return generator.link(generator.fragment(node));
}

/** Adds statements, loops and functions. Starlark's variables become JavaScript's, so closures come for free. */
class Generator extends ExpressionGenerator {
  private temporaries = 0;

  fragment(node: Statement): string {
    const write = (): string =>
      node.kind === "expression" ? `return ${this.expression(node.expression)}` : this.statement(node);
    return `(function(t,f){${this.body([], write)}})`;
  }

  /** Generates a function from the default values to the code. */
  function(definition: Definition, { parameters, body, locals }: FunctionSyntax): string {
    const ordered = ["plain", "*", "**"].flatMap((kind) =>
      parameters.filter((each) => each.kind === kind && each.name),
    );
    const names = ordered.map(({ name }) => this.variable(name?.binding as Binding));
    const defaults = names
      .filter((_, index) => ordered[index]?.default)
      .map((name, index) => `if(${name}===undefined)${name}=d[${index}];`);
    const code = this.body(locals, () => `const f=t.enter(${this.constant(definition)});${this.block(body)}`);
    return `(d=>(function(${["t", ...names].join()}){${defaults.join("")}${code}return t.leave(f,null)}))`;
  }

  protected closure(syntax: FunctionSyntax, start: number): string {
    const definition = defineFunction(this.module, syntax, start);
    const defaults = this.array(syntax.parameters.flatMap((parameter) => parameter.default ?? []));
    const shared = [definition, syntax, signatureOf(syntax)].map((part) => this.constant(part));
    return `new ${this.use("StarlarkFunction")}(${shared.join()},${this.function(definition, syntax)}(${defaults}))`;
  }

  protected comprehension({ body, clauses, locals }: ExpressionOf<"comprehension">): string {
    const innermost = (): string =>
      body.kind === "entry"
        ? this.fallible("c.put", body.start, this.expression(body.key), this.expression(body.value))
        : `${this.use("checkElements")}(c.push(${this.expression(body)}))`;
    const wrap = (inner: string, clause: Clause): string =>
      clause.kind === "if" ? `if(${this.condition(clause.condition)}){${inner}}` : this.loop(clause, inner);
    const [empty, result] = body.kind === "entry" ? [`new ${this.use("Dict")}(t)`, "c"] : ["[]", "t.list(c)"];
    return `((t,f)=>{${this.body(locals, () => `const c=${empty};${clauses.reduceRight(wrap, innermost())}`)}return ${result}})(t,f)`;
  }

  private temporary(): string {
    return `s${this.temporaries++}`;
  }

  private block(statements: readonly Statement[]): string {
    return statements.map((statement) => this.statement(statement)).join("");
  }

  private statement(node: Statement): string {
    switch (node.kind) {
      case "expression":
        return `${this.expression(node.expression)};`;
      case "assign":
        return node.operator ? this.update(node) : this.assign(node.target, this.expression(node.value));
      case "def":
        return this.assign(node.target, this.closure(node.function, node.target.start));
      case "if": {
        const branches = node.branches.map(
          ({ condition, body }) => `if(${this.condition(condition)}){${this.block(body)}}else `,
        );
        return `${branches.join("")}{${this.block(node.otherwise)}}`;
      }
      case "for":
        return this.loop(node, this.block(node.body));
      case "return":
        return `return t.leave(f,${node.value ? this.expression(node.value) : "null"});`;
      case "break":
      case "continue":
        return `${node.kind};`;
      default:
        return "";
    }
  }

  private loop({ target, iterable }: { target: Expression; iterable: Expression }, body: string): string {
    const items = this.temporary();
    const begin = this.fallible(this.use("beginLoop"), iterable.start, this.expression(iterable));
    const [index, counts] = [`${items}i`, `${items}c`];
    const element = `${counts}?${items}.at(${index}):${items}[${index}]??null`;
    return (
      `const ${items}=${begin},${counts}=${items} instanceof ${this.use("Range")};` +
      `for(let ${index}=0;${index}<${items}.length;${index}++){` +
      `f.at=${iterable.start};t.step();${this.assign(target, `(${element})`)}${body}}t.endLoop();`
    );
  }

  private assign(target: Expression, value: string): string {
    switch (target.kind) {
      case "identifier":
        return `${this.variable(target.binding as Binding)}=${value};`;
      case "index": {
        const operands = [value, this.expression(target.object), this.expression(target.index)];
        return `${this.fallible(this.use("setIndex"), target.at, ...operands)};`;
      }
      case "dot":
        return `${value};${this.fallible(this.use("setField"), target.at, this.expression(target.object), JSON.stringify(target.name))};`;
      default: {
        const { items } = target as ExpressionOf<"tuple">;
        const parts = this.temporary();
        const each = items.map((item, index) => this.assign(item, `${parts}[${index}]??null`));
        return `const ${parts}=${this.fallible(this.use("unpack"), target.start, value, String(items.length))};${each.join("")}`;
      }
    }
  }

  /** An augmented assignment, which evaluates the operands of its target once. */
  private update({ target, operator = "+", value, at }: StatementOf<"assign">): string {
    const combine = (old: string): string =>
      this.withOperands<Expression | string>(
        [old, value],
        (operand) => (typeof operand === "string" ? operand : this.expression(operand)),
        (names) => this.operate(operator, augmented(operator), names, at),
      );
    if (target.kind !== "index") return this.assign(target, combine(this.expression(target)));
    const [object, key] = [this.temporary(), this.temporary()];
    const updated = combine(this.index(object, key, target.at));
    const store = this.fallible(this.use("setIndex"), target.at, updated, object, key);
    return `const ${object}=${this.expression(target.object)},${key}=${this.expression(target.index)};${store};`;
  }
}
