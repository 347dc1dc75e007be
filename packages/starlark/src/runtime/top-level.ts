import { fail } from "../errors.ts";
import { spellingHint } from "../spelling.ts";
import { targetNames } from "../syntax/resolver.ts";
import type {
  Binding,
  Expression,
  ExpressionOf,
  Identifier,
  LoadStatement,
  Program,
  Statement,
  StatementOf,
} from "../syntax/tree.ts";
import { type Code, StarlarkFunction } from "../values/callable.ts";
import { Dict } from "../values/dict.ts";
import { Tuple, type Value } from "../values/value.ts";
import { getField } from "./access.ts";
import { call } from "./calls.ts";
import { compileFragment, compileFunction } from "./generator.ts";
import { Module } from "./module.ts";
import { BINARY } from "./operators.ts";
import { addEntry, defineFunction, signatureOf, unbound } from "./primitives.ts";
import type { Frame, Thread } from "./thread.ts";

/** A set of names with their values. A `Map` is one. */
export interface Names {
  get(name: string): Value | undefined;
  keys(): Iterable<string>;
}

/** What a file gets from its host. */
export interface ExecuteOptions {
  /** Names that the file can use, over and above the universal ones. */
  readonly predeclared?: Names;
  /** Gives the globals of a module that the file loads. `Program.loads` lists them beforehand. */
  readonly load?: (module: string) => Names;
  /** Told of each global as a top-level statement assigns it, so that a value can learn its name. */
  readonly onGlobal?: (name: string, value: Value) => void;
  /** An earlier run of other statements of the same program, whose variables this one starts with. */
  readonly resume?: Module | undefined;
  /** Kept as the module's `data`. */
  readonly data?: unknown;
}

export function execute(thread: Thread, program: Program, options: ExecuteOptions): Module {
  const { universe } = thread.environment;
  const predeclared = program.predeclared.map(({ name, start }) => {
    const provided = options.predeclared?.get(name);
    const value = provided === undefined ? universe.get(name) : provided;
    if (value !== undefined) return value;
    const known = [...localNames(program, start), ...(options.predeclared?.keys() ?? []), ...universe.keys()];
    throw program.source.error(start, `name '${name}' is not defined`, spellingHint(name, known));
  });
  const module = new Module(program, predeclared, options.data);
  if (options.resume) module.slots.splice(0, module.slots.length, ...options.resume.slots);
  const frame = thread.enter({ name: "<toplevel>", module, start: 0, reentrant: true });
  const topLevel = new TopLevel(thread, module, frame, options);
  for (const statement of program.statements) topLevel.run(statement);
  thread.leave(frame, null);
  for (const { name, scope, index } of program.globals) {
    const value = module.slots[index];
    if (scope === "global" && value !== undefined) module.globals.set(name, value);
  }
  return module;
}

/** The file's globals, and the variables of the top-level function around an offset. */
function localNames({ statements, globals }: Program, offset: number): string[] {
  const around = statements.find(({ end }) => offset < end);
  const { parameters = [], locals = [] } = around?.kind === "def" ? around.function : {};
  return [...parameters.flatMap(({ name }) => name ?? []), ...locals, ...globals].map(({ name }) => name);
}

/**
 * Runs a file's top level straight from its tree. That code runs once, and is nearly all calls and literals, for which
 * compiling would cost far more than it saves. Anything else is handed to the generator.
 */
class TopLevel {
  private readonly thread: Thread;
  private readonly module: Module;
  private readonly frame: Frame;
  private readonly options: ExecuteOptions;

  constructor(thread: Thread, module: Module, frame: Frame, options: ExecuteOptions) {
    this.thread = thread;
    this.module = module;
    this.frame = frame;
    this.options = options;
  }

  run(node: Statement): void {
    this.frame.at = node.start;
    if (node.kind === "expression") this.evaluate(node.expression);
    else if (node.kind === "load") this.load(node);
    else if (node.kind === "def") this.store(node.target, this.define(node));
    else if (node.kind === "assign" && node.target.kind === "identifier" && !node.operator) {
      this.store(node.target, this.evaluate(node.value));
    } else compileFragment(this.module, node)(this.thread, this.frame);
    if (node.kind === "assign" && this.options.onGlobal) {
      for (const name of targetNames(node.target)) this.options.onGlobal(name.name, this.read(name));
    }
  }

  private store({ binding }: Identifier, value: Value): void {
    this.module.slots[(binding as Binding).index] = value;
  }

  private read(node: Identifier): Value {
    const binding = node.binding as Binding;
    const value = (binding.scope === "predeclared" ? this.module.predeclared : this.module.slots)[binding.index];
    if (value !== undefined) return value;
    this.frame.at = node.start;
    return unbound(binding);
  }

  private load({ module, symbols }: LoadStatement): void {
    const globals = this.options.load?.(module) ?? fail(`cannot load '${module}': this host has no modules`);
    for (const { local, original } of symbols) {
      this.frame.at = local.start;
      const value = globals.get(original);
      if (value === undefined) {
        fail(`file '${module}' does not contain symbol '${original}'`, spellingHint(original, globals.keys()));
      }
      this.store(local, value);
    }
  }

  /** The body is compiled at the first call: a library's users call few of its functions. */
  private define({ function: syntax, target }: StatementOf<"def">): StarlarkFunction {
    const defaults = syntax.parameters
      .filter((each) => each.default)
      .map((each) => this.evaluate(each.default as Expression));
    const definition = defineFunction(this.module, syntax, target.start);
    const compileAndRun: Code = (thread, ...parameters) => {
      if (result.code === compileAndRun) result.code = compileFunction(definition, syntax, defaults);
      return result.code(thread, ...parameters);
    };
    const result = new StarlarkFunction(definition, syntax, signatureOf(syntax), compileAndRun);
    return result;
  }

  private evaluate(node: Expression): Value {
    const { thread, frame } = this;
    switch (node.kind) {
      case "string":
      case "int":
        return node.value;
      case "identifier":
        return this.read(node);
      case "list":
        return thread.list(node.items.map((item) => this.evaluate(item)));
      case "tuple":
        return new Tuple(node.items.map((item) => this.evaluate(item)));
      case "dict": {
        const dict = new Dict(thread);
        for (const { key, value, start } of node.entries) {
          addEntry(thread, dict, this.evaluate(key), this.operand(value, start));
        }
        return dict;
      }
      case "dot":
        return getField(thread, this.operand(node.object, node.at), node.name);
      case "binary":
        if (node.operator === "and" || node.operator === "or") break;
        return BINARY[node.operator](thread, this.evaluate(node.left), this.operand(node.right, node.at));
      case "call":
        if (node.args.at(-1)?.kind.startsWith("*")) break;
        return this.call(node);
    }
    const statement = { kind: "expression", start: node.start, end: node.end, expression: node } as const;
    return compileFragment(this.module, statement)(thread, frame);
  }

  /** Evaluates the last operand of an operation, and then moves to the operation's place. */
  private operand(node: Expression, at: number): Value {
    const value = this.evaluate(node);
    this.frame.at = at;
    return value;
  }

  private call(node: ExpressionOf<"call">): Value {
    const callee = this.evaluate(node.callee);
    const args: Value[] = [];
    const names: string[] = [];
    for (const { name, value } of node.args) {
      args.push(this.evaluate(value));
      if (name !== undefined) names.push(name);
    }
    this.frame.at = node.at;
    return call(this.thread, callee, args, names);
  }
}
