import type {
  Argument,
  BinaryOperator,
  Binding,
  Entry,
  Expression,
  ExpressionOf,
  FunctionSyntax,
  Identifier,
} from "../syntax/tree.ts";
import { Callable } from "../values/callable.ts";
import { Float, type Value } from "../values/value.ts";
import { MethodSite } from "./calls.ts";
import { CodeBuilder } from "./code-builder.ts";
import { braceTemplate, mayBeNumber, NUMBER_FAST_PATHS, percentTemplate, type Template } from "./fast-paths.ts";
import { BINARY } from "./operators.ts";

const LONGEST_DIRECT_CALL = 32;
const YIELDS_BOOL = new Set(["==", "!=", "<", "<=", ">", ">=", "in", "not in"]);

function longChain(node: Expression): boolean {
  let length = 0;
  for (let link = node; link.kind === "binary"; link = link.left) if (++length > 32) return true;
  return false;
}

/** Turns expressions into JavaScript. */
export abstract class ExpressionGenerator extends CodeBuilder {
  protected abstract comprehension(node: ExpressionOf<"comprehension">): string;
  protected abstract closure(syntax: FunctionSyntax, start: number): string;

  protected condition(node: Expression): string {
    if (node.kind === "binary" && (node.operator === "and" || node.operator === "or") && !longChain(node)) {
      return `(${this.condition(node.left)}${node.operator === "and" ? "&&" : "||"}${this.condition(node.right)})`;
    }
    const isBool =
      (node.kind === "binary" && YIELDS_BOOL.has(node.operator)) || (node.kind === "unary" && node.operator === "not");
    return isBool
      ? this.expression(node)
      : `((x=${this.expression(node)})===true||x!==false&&${this.use("truth")}(t,x))`;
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
        return longChain(node) ? this.chain(node) : this.binary(node);
      case "conditional":
        return `(${this.condition(node.condition)}?${this.expression(node.whenTrue)}:${this.expression(node.whenFalse)})`;
      case "dot":
        return this.fallible(this.use("getField"), node.at, this.expression(node.object), JSON.stringify(node.name));
      case "index":
        return this.operands([node.object, node.index], ([object, key]) =>
          this.index(object as string, key as string, node.at),
        );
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

  protected operands(nodes: readonly Expression[], use: (names: string[]) => string): string {
    return this.withOperands(nodes, (node) => this.expression(node), use);
  }

  protected index(object: string, key: string, at: number): string {
    const isElement = `typeof ${key}==="number"&&Array.isArray(${object})&&${key}>=0&&${key}<${object}.length`;
    return `(${isElement}?${object}[${key}]??null:${this.fallible(this.use("getIndex"), at, object, key)})`;
  }

  /** Applies an operator to two named operands, calling `general` unless they are plain numbers. */
  protected operate(
    operator: BinaryOperator,
    general: unknown,
    [a = "", b = ""]: readonly string[],
    at: number,
  ): string {
    const slow = this.fallible(this.constant(general), at, a, b);
    const [condition, result] = NUMBER_FAST_PATHS[operator]?.(a, b) ?? [];
    return condition ? `(typeof ${a}==="number"&&typeof ${b}==="number"&&${condition}?${result}:${slow})` : slow;
  }

  /** The value of a name that can never change. Code is generated at a function's first call, so most globals count. */
  private settled(node: Expression): Value | undefined {
    if (node.kind !== "identifier") return undefined;
    const { scope, index } = node.binding as Binding;
    const { predeclared, slots, dialect } = this.module;
    if (scope === "predeclared") return predeclared[index];
    const mayChange =
      scope === "local" || scope === "parameter" || dialect.allowRebinding || dialect.allowTopLevelControl;
    return mayChange ? undefined : slots[index];
  }

  private read(node: Identifier): string {
    const settled = this.settled(node);
    if (settled !== undefined) return this.constant(settled);
    const binding = node.binding as Binding;
    const variable = this.variable(binding);
    if (binding.scope === "parameter") return variable;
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
    if (operator === "and" || operator === "or") {
      const [test, other] = [`${this.use("truth")}(t,x=${this.expression(left)})`, this.expression(right)];
      return operator === "and" ? `(${test}?${other}:x)` : `(${test}?x:${other})`;
    }
    if ((operator === "==" || operator === "!=") && (right.kind === "string" || this.settled(right) === null)) {
      return `(${this.expression(left)}${operator}=${this.expression(right)})`;
    }
    if (operator === "%" && left.kind === "string" && right.kind === "tuple") {
      const template = percentTemplate(left.value, right.items.length);
      if (template) return this.fill(template, right.items, at);
    }
    if (mayBeNumber(right) && mayBeNumber(left)) {
      return this.operands([left, right], (names) => this.operate(operator, BINARY[operator], names, at));
    }
    return this.fallible(this.constant(BINARY[operator]), at, this.expression(left), this.expression(right));
  }

  /** A long run of operators as a flat sequence, since the engine cannot parse calls nested as deep. */
  private chain(last: ExpressionOf<"binary">): string {
    const links = [last];
    let first = last.left;
    for (; first.kind === "binary"; first = first.left) links.push(first);
    return this.operands([first], ([sum = ""]) => {
      const steps = links.reverse().map(({ operator, right, at }) => {
        const operand = this.expression(right);
        if (operator !== "and" && operator !== "or")
          return `${sum}=${this.fallible(this.constant(BINARY[operator]), at, sum, operand)}`;
        return `${this.use("truth")}(t,${sum})${operator === "and" ? "&&" : "||"}(${sum}=${operand})`;
      });
      return [...steps, sum].join();
    });
  }

  /** Formats with a template that has been read in advance. */
  private fill(template: Template, values: readonly Expression[], at: number): string {
    return this.operands(values, (names) => {
      const pieces = template.map((part, index) =>
        index % 2 === 0 ? JSON.stringify(part) : `${this.use("convert")}(t,"${part}",${names[index >> 1]})`,
      );
      return `f.at=${at},${pieces.join("+")}`;
    });
  }

  /** A call whose arguments can be matched to the callee's parameters now, and passed with no lookup at all. */
  private knownCall(callee: Expression, args: readonly Argument[], at: number): string | undefined {
    const values = args.map(({ value }) => value);
    const names = args.flatMap(({ name }) => name ?? []);
    if (callee.kind === "dot" && callee.name === "format" && callee.object.kind === "string" && names.length === 0) {
      const template = braceTemplate(callee.object.value, args.length);
      return template && this.fill(template, values, at);
    }
    const known = this.settled(callee);
    const order = known instanceof Callable ? known.signature.arrange(args.length - names.length, names) : undefined;
    if (!order) return undefined;
    return this.operands(values, (operands) => {
      const parameters = order.map((index) => operands[index] ?? "undefined");
      return `f.at=${at},${this.constant(known)}.code(${["t", ...parameters].join()})??null`;
    });
  }

  private call({ callee, args, at }: ExpressionOf<"call">): string {
    const plain = args.filter(({ kind }) => kind === "positional" || kind === "named").map(({ value }) => value);
    if (plain.length === args.length && args.length <= LONGEST_DIRECT_CALL) {
      const known = this.knownCall(callee, args, at);
      if (known) return known;
      if (args.every(({ kind }) => kind === "positional")) return this.positionalCall(callee, plain, at);
    }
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
