import { LIMITS } from "../limits.ts";
import type { Dialect } from "./dialect.ts";
import type { Source } from "./source.ts";
import type {
  Binding,
  Expression,
  ExpressionOf,
  FunctionSyntax,
  Identifier,
  LoadStatement,
  Program,
  Statement,
} from "./tree.ts";
import { checkArguments, checkParameters } from "./well-formed.ts";

/** The local names of a function or comprehension. */
interface Scope {
  readonly names: Map<string, Binding>;
  readonly parent: Scope | undefined;
}

/** Binds every name of a file to its variable, and applies the checks that need no values. */
export function resolve(source: Source, dialect: Dialect, statements: readonly Statement[]): Program {
  return new Resolver(source, dialect).program(statements);
}

/** Calls `bind` with each name that a block assigns, leaving out nested functions and comprehensions. */
function forEachBound(block: readonly Statement[], bind: (name: Identifier, by: Statement) => void): void {
  for (const statement of block) {
    if ("target" in statement) for (const name of targetNames(statement.target)) bind(name, statement);
    if (statement.kind === "load") for (const { local } of statement.symbols) bind(local, statement);
    if (statement.kind === "for") forEachBound(statement.body, bind);
    if (statement.kind === "if") {
      for (const { body } of statement.branches) forEachBound(body, bind);
      forEachBound(statement.otherwise, bind);
    }
  }
}

/** The variables that assigning to `target` binds. */
export function targetNames(target: Expression): Identifier[] {
  if (target.kind === "identifier") return [target];
  return target.kind === "list" || target.kind === "tuple" ? target.items.flatMap(targetNames) : [];
}

class Resolver {
  private readonly source: Source;
  private readonly dialect: Dialect;
  private readonly globals = new Map<string, Binding>();
  private readonly predeclared = new Map<string, Identifier>();
  private scope: Scope | undefined;
  private localCount = 0;
  private depth = 0;
  private inFunction = false;
  private inLoop = false;

  constructor(source: Source, dialect: Dialect) {
    this.source = source;
    this.dialect = dialect;
  }

  program(statements: readonly Statement[]): Program {
    for (const statement of statements) this.checkTopLevel(statement);
    forEachBound(statements, (name, by) => this.declareGlobal(name, by.kind === "load" ? "loaded" : "global"));
    const loads: LoadStatement[] = [];
    for (const statement of statements) {
      if (statement.kind === "load") loads.push(this.load(statement));
      else this.statement(statement);
    }
    const { source, dialect } = this;
    const globals = [...this.globals.values()];
    return { source, dialect, statements, loads, globals, predeclared: [...this.predeclared.values()] };
  }

  private forbid(start: number, what: string, hint?: string): never {
    throw this.source.error(start, `${what} are not allowed in ${this.dialect.name ?? "this file"}`, hint);
  }

  private checkTopLevel({ kind, start }: Statement): void {
    if (kind === "load" && this.dialect.forbidLoad) this.forbid(start, "load statements");
    if ((kind !== "if" && kind !== "for") || this.dialect.allowTopLevelControl) return;
    const instead = kind === "if" ? "a conditional expression" : "a comprehension";
    const hint = `use ${instead}, or move it into a function`;
    if (this.dialect.forbidFunctions) this.forbid(start, `${kind} statements`, `${hint} in a .bzl file`);
    throw this.source.error(start, `${kind} statements are not allowed at the top level`, hint);
  }

  private declareGlobal({ name, start }: Identifier, scope: "global" | "loaded"): void {
    const earlier = this.globals.get(name);
    if (earlier && !this.dialect.allowRebinding) {
      const what = earlier.scope === "loaded" ? "the loaded name" : "global";
      throw this.source.error(start, `cannot reassign ${what} '${name}'`, "a name is bound once at the top level");
    }
    this.globals.set(name, { name, scope, index: earlier?.index ?? this.globals.size });
  }

  private declareLocal(name: string, scope: "parameter" | "local", into?: Binding[]): void {
    const { names } = this.scope as Scope;
    if (names.has(name)) return;
    const binding = { name, scope, index: this.localCount++ };
    names.set(name, binding);
    into?.push(binding);
  }

  private use(identifier: Identifier): void {
    const { name } = identifier;
    let binding: Binding | undefined;
    for (let scope = this.scope; scope && !binding; scope = scope.parent) binding = scope.names.get(name);
    binding ??= this.globals.get(name) ?? this.predeclared.get(name)?.binding;
    if (!binding) {
      binding = { name, scope: "predeclared", index: this.predeclared.size };
      this.predeclared.set(name, identifier);
    }
    identifier.binding = binding;
  }

  private load(statement: LoadStatement): LoadStatement {
    for (const { local, original } of statement.symbols) {
      if (original.startsWith("_")) {
        throw this.source.error(local.start, `symbol '${original}' is private and cannot be loaded`);
      }
      this.use(local);
    }
    return statement;
  }

  private block(statements: readonly Statement[]): void {
    for (const statement of statements) this.statement(statement);
  }

  private statement(node: Statement): void {
    switch (node.kind) {
      case "expression":
        this.expression(node.expression);
        break;
      case "assign":
        this.target(node.target, node.operator !== undefined);
        this.expression(node.value);
        break;
      case "def":
        this.use(node.target);
        this.function(node.function, node.start);
        break;
      case "if":
        for (const { condition, body } of node.branches) {
          this.expression(condition);
          this.block(body);
        }
        this.block(node.otherwise);
        break;
      case "for": {
        const { inLoop } = this;
        this.expression(node.iterable);
        this.target(node.target, false);
        this.inLoop = true;
        this.block(node.body);
        this.inLoop = inLoop;
        break;
      }
      case "return":
        if (!this.inFunction) throw this.source.error(node.start, "return statements must be inside a function");
        if (node.value) this.expression(node.value);
        break;
      case "load":
        throw this.source.error(node.start, "load statements must be at the top level");
      case "break":
      case "continue":
        if (!this.inLoop) throw this.source.error(node.start, `${node.kind} statements must be inside a for loop`);
    }
  }

  private target(node: Expression, augmented: boolean): void {
    if (node.kind === "identifier" || node.kind === "index" || node.kind === "dot") this.expression(node);
    else if (!augmented && (node.kind === "list" || node.kind === "tuple")) {
      for (const item of node.items) this.target(item, false);
    } else {
      const how = augmented ? "use an augmented assignment on" : "assign to";
      throw this.source.error(node.start, `cannot ${how} this ${node.kind} expression`);
    }
  }

  private function({ parameters, body, locals }: FunctionSyntax, start: number): void {
    if (this.dialect.forbidFunctions) this.forbid(start, "functions", "define it in a .bzl file and load it");
    checkParameters(this.source, parameters);
    for (const parameter of parameters) if (parameter.default) this.expression(parameter.default);
    const { scope, inFunction, inLoop } = this;
    Object.assign(this, { scope: { names: new Map(), parent: scope }, inFunction: true, inLoop: false });
    for (const { name } of parameters) {
      if (!name) continue;
      this.declareLocal(name.name, "parameter");
      this.use(name);
    }
    forEachBound(body, ({ name }) => this.declareLocal(name, "local", locals));
    this.block(body);
    Object.assign(this, { scope, inFunction, inLoop });
  }

  private comprehension({ body, clauses, locals }: ExpressionOf<"comprehension">): void {
    const [first] = clauses;
    // The first iterable is outside the comprehension's scope, so `[x for x in x]` reads the outer x.
    if (first?.kind === "for") this.expression(first.iterable);
    const parent = this.scope;
    this.scope = { names: new Map(), parent };
    for (const clause of clauses) {
      if (clause.kind === "for")
        for (const { name } of targetNames(clause.target)) this.declareLocal(name, "local", locals);
    }
    for (const clause of clauses) {
      if (clause.kind === "for") this.target(clause.target, false);
      if (clause !== first) this.expression(clause.kind === "for" ? clause.iterable : clause.condition);
    }
    this.all(body.kind === "entry" ? [body.key, body.value] : [body]);
    this.scope = parent;
  }

  private all(nodes: readonly (Expression | undefined)[]): void {
    for (const node of nodes) if (node) this.expression(node);
  }

  /** The parser bounds brackets and chains apart; here, where the tree is whole, their product is bounded too. */
  private expression(node: Expression): void {
    if (++this.depth > LIMITS.chain + LIMITS.nesting)
      throw this.source.error(node.start, "expression nested too deeply");
    this.parts(node);
    this.depth--;
  }

  private parts(node: Expression): void {
    switch (node.kind) {
      case "identifier":
        this.use(node);
        break;
      case "call":
        this.expression(node.callee);
        checkArguments(this.source, node.args);
        for (const { value } of node.args) this.expression(value);
        break;
      case "list":
      case "tuple":
        this.all(node.items);
        break;
      case "dict":
        for (const { key, value } of node.entries) this.all([key, value]);
        break;
      case "binary":
        this.expression(node.left);
        this.expression(node.right);
        break;
      case "dot":
        this.expression(node.object);
        break;
      case "unary":
        this.expression(node.operand);
        break;
      case "conditional":
        this.all([node.whenTrue, node.condition, node.whenFalse]);
        break;
      case "index":
        this.all([node.object, node.index]);
        break;
      case "slice":
        this.all([node.object, ...node.bounds]);
        break;
      case "comprehension":
        this.comprehension(node);
        break;
      case "lambda":
        this.function(node.function, node.start);
    }
  }
}
