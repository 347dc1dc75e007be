import type { Binding, Entry, Expression, ExpressionOf, FunctionSyntax, Identifier } from "../syntax/tree.ts";
import { Float } from "../values/value.ts";
import { MethodSite } from "./calls.ts";
import type { Module } from "./module.ts";
import { BINARY } from "./operators.ts";
import type { PRIMITIVES } from "./primitives.ts";

const YIELDS_BOOL = new Set(["==", "!=", "<", "<=", ">", ">=", "in", "not in"]);

/**
 * Turns expressions into JavaScript.
 *
 * The only text of the program that reaches the result is strings, through `JSON.stringify`. Variables are numbered,
 * and every other value is a constant passed in by reference. In the generated code `t` is the thread, `f` the frame,
 * `g` the module's slots, and `x` a scratch variable that is always read before anything else can write it.
 */
export abstract class ExpressionGenerator {
  protected readonly module: Module;
  protected readonly constants = new Map<unknown, string>();
  protected readonly primitives = new Set<keyof typeof PRIMITIVES>();

  constructor(module: Module) {
    this.module = module;
  }

  protected abstract comprehension(node: ExpressionOf<"comprehension">): string;
  protected abstract closure(syntax: FunctionSyntax, start: number): string;

  protected constant(value: unknown): string {
    if (value === null || typeof value === "boolean") return String(value);
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value) as string;
  }

  protected use(primitive: keyof typeof PRIMITIVES): string {
    this.primitives.add(primitive);
    return primitive;
  }

  /** Calls an operation that can fail. The place is a surplus last argument, so it is stored after the operands run. */
  protected fallible(operation: string, at: number, ...operands: string[]): string {
    return `${operation}(t,${operands.join()},f.at=${at})`;
  }

  protected variable({ scope, index }: Binding): string {
    return scope === "global" || scope === "loaded" ? `g[${index}]` : `v${index}`;
  }

  protected condition(node: Expression): string {
    if (node.kind === "binary" && (node.operator === "and" || node.operator === "or")) {
      return `(${this.condition(node.left)}${node.operator === "and" ? "&&" : "||"}${this.condition(node.right)})`;
    }
    const isBool =
      (node.kind === "binary" && YIELDS_BOOL.has(node.operator)) || (node.kind === "unary" && node.operator === "not");
    return isBool ? this.expression(node) : `${this.use("truth")}(t,${this.expression(node)})`;
  }

  protected expression(node: Expression): string {
    switch (node.kind) {
      case "identifier":
        return this.read(node);
      case "string":
        return JSON.stringify(node.value);
      case "int":
        return typeof node.value === "number" ? String(node.value) : this.constant(node.value);
      case "float":
        return this.constant(new Float(node.value));
      case "bytes":
        return this.constant(node.value);
      case "list":
        return `t.list(${this.array(node.items)})`;
      case "tuple":
        return `new ${this.use("Tuple")}(${this.array(node.items)})`;
      case "dict":
        return this.dict(node.entries);
      case "comprehension":
        return this.comprehension(node);
      case "lambda":
        return this.closure(node.function, node.start);
      case "unary":
        if (node.operator === "not") return `!${this.condition(node.operand)}`;
        return this.fallible(this.use("unary"), node.start, `"${node.operator}"`, this.expression(node.operand));
      case "binary":
        return this.binary(node);
      case "conditional":
        return `(${this.condition(node.condition)}?${this.expression(node.whenTrue)}:${this.expression(node.whenFalse)})`;
      case "dot":
        return this.fallible(this.use("getField"), node.at, this.expression(node.object), JSON.stringify(node.name));
      case "index":
        return this.fallible(this.use("getIndex"), node.at, this.expression(node.object), this.expression(node.index));
      case "slice": {
        const bounds = [0, 1, 2].map((i) => node.bounds[i]).map((bound) => (bound ? this.expression(bound) : "null"));
        return this.fallible(this.use("getSlice"), node.at, this.expression(node.object), ...bounds);
      }
      case "call":
        return this.call(node);
    }
  }

  protected array(items: readonly Expression[]): string {
    return `[${items.map((item) => this.expression(item)).join()}]`;
  }

  private read(node: Identifier): string {
    const binding = node.binding as Binding;
    const { scope, index } = binding;
    if (scope === "predeclared") return this.constant(this.module.predeclared[index]);
    const variable = this.variable(binding);
    if (scope === "parameter") return variable;
    // Code is generated at a function's first call, by when most globals have their one and only value.
    const settled =
      scope === "local" || this.module.dialect.allowRebinding || this.module.dialect.allowTopLevelControl
        ? undefined
        : this.module.slots[index];
    if (settled !== undefined) return this.constant(settled);
    return `(${variable}!==undefined?${variable}:${this.use("unbound")}(${this.constant(binding)},f.at=${node.start}))`;
  }

  private dict(entries: readonly Entry[]): string {
    const empty = `new ${this.use("Dict")}(t)`;
    if (entries.length === 0) return empty;
    const add = (dict: string, { key, value, start }: Entry): string =>
      this.fallible(this.use("addEntry"), start, dict, this.expression(key), this.expression(value));
    // Nesting is quickest, but a long table would nest deeper than the engine parses.
    if (entries.length <= 16) return entries.reduce(add, empty);
    return `(d=>{${entries.map((entry) => add("d", entry)).join(";")};return d})(${empty})`;
  }

  private binary({ operator, left, right, at }: ExpressionOf<"binary">): string {
    const a = this.expression(left);
    const b = this.expression(right);
    if (operator === "and") return `(${this.use("truth")}(t,x=${a})?${b}:x)`;
    if (operator === "or") return `(${this.use("truth")}(t,x=${a})?x:${b})`;
    if ((operator === "==" || operator === "!=") && (right.kind === "string" || b === "null"))
      return `(${a}${operator}=${b})`;
    return this.fallible(this.constant(BINARY[operator]), at, a, b);
  }

  private call({ callee, args, at }: ExpressionOf<"call">): string {
    const plain = args.filter(({ kind }) => kind === "positional" || kind === "named").map(({ value }) => value);
    if (args.length <= 32 && args.every(({ kind }) => kind === "positional"))
      return this.positionalCall(callee, plain, at);
    const names = this.constant(args.flatMap(({ name }) => name ?? []));
    const operands = [this.expression(callee), this.array(plain), names];
    if (plain.length === args.length) return this.fallible(this.use("call"), at, ...operands);
    const spread = (kind: string): string => {
      const argument = args.find((candidate) => candidate.kind === kind);
      return argument ? this.expression(argument.value) : "undefined";
    };
    return this.fallible(this.use("callSpreading"), at, ...operands, spread("*"), spread("**"));
  }

  /** Calls the callee's code from this very site, where the engine can learn its target and inline it. */
  private positionalCall(callee: Expression, args: readonly Expression[], at: number): string {
    const operands = ["t", ...(callee.kind === "dot" ? ["x"] : []), ...args.map((arg) => this.expression(arg))];
    // A surplus argument would be taken for an optional parameter, so the last one carries the place instead.
    operands.push(`(x=${operands.pop()},f.at=${at},x)`);
    const code =
      callee.kind === "dot"
        ? this.fallible(
            `${this.constant(new MethodSite(callee.name, args.length))}.entryPoint`,
            callee.at,
            `x=${this.expression(callee.object)}`,
          )
        : `${this.use("entryPoint")}(${this.expression(callee)},${args.length})`;
    return `(${code}(${operands.join()})??null)`;
  }
}
