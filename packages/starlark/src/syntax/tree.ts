import type { Dialect } from "./dialect.ts";
import type { Source } from "./source.ts";

/** The part of the source text that a node covers, as offsets; `end` is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

type Node<Kind extends string, Fields = unknown> = Span & { readonly kind: Kind } & Readonly<Fields>;

/** A variable. Every use of it shares the one object. */
export interface Binding {
  readonly name: string;
  /** `loaded` names live beside the globals, but other files cannot load them. */
  readonly scope: "parameter" | "local" | "global" | "loaded" | "predeclared";
  /** A slot of the module for a global or loaded name; a number unique in the file for a local. */
  readonly index: number;
}

/** A name. `binding` is filled in when the file is parsed. */
export type Identifier = Node<"identifier", { name: string }> & { binding: Binding | undefined };

/** An operator that combines two values into a third. */
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "//" | "%" | "&" | "|" | "^" | "<<" | ">>";

/** Any operator between two operands. */
export type BinaryOperator =
  ArithmeticOperator | "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" | "not in" | "and" | "or";

/** One argument of a call: `x`, `name = x`, `*x` or `**x`. */
export type Argument = Node<"positional" | "named" | "*" | "**", { name: string | undefined; value: Expression }>;

/** One parameter of a function. A bare `*` has no name. */
export type Parameter = Node<"plain" | "*" | "**", { name: Identifier | undefined; default: Expression | undefined }>;

/** A `key: value` pair of a dict. */
export type Entry = Node<"entry", { key: Expression; value: Expression }>;

/** A `for` or `if` part of a comprehension. */
export type Clause = Node<"for", { target: Expression; iterable: Expression }> | Node<"if", { condition: Expression }>;

/** What `def` and `lambda` share. A lambda's body is one `return` statement. */
export interface FunctionSyntax {
  readonly name: string;
  readonly parameters: readonly Parameter[];
  readonly body: readonly Statement[];
  /** The variables that the body assigns, parameters aside. */
  readonly locals: Binding[];
}

/** An expression. `at` is the offset of the operator or bracket that errors point to. */
export type Expression =
  | Identifier
  | Node<"string", { value: string }>
  | Node<"int", { value: number | bigint }>
  | Node<"float", { value: number }>
  | Node<"bytes", { value: Uint8Array }>
  | Node<"list", { items: readonly Expression[] }>
  | Node<"tuple", { items: readonly Expression[] }>
  | Node<"dict", { entries: readonly Entry[] }>
  | Node<"comprehension", { body: Expression | Entry; clauses: readonly Clause[]; locals: Binding[] }>
  | Node<"unary", { operator: "+" | "-" | "~" | "not"; operand: Expression }>
  | Node<"binary", { operator: BinaryOperator; left: Expression; right: Expression; at: number }>
  | Node<"conditional", { condition: Expression; whenTrue: Expression; whenFalse: Expression }>
  | Node<"dot", { object: Expression; name: string; at: number }>
  | Node<"index", { object: Expression; index: Expression; at: number }>
  | Node<"slice", { object: Expression; bounds: readonly (Expression | undefined)[]; at: number }>
  | Node<"call", { callee: Expression; args: readonly Argument[]; at: number }>
  | Node<"lambda", { function: FunctionSyntax }>;

/** A `load` statement: the module's name, and each local name with the name it has there. */
export type LoadStatement = Node<
  "load",
  { module: string; symbols: readonly { readonly local: Identifier; readonly original: string }[] }
>;

/** An `if` or `elif` with its block. */
export interface Branch {
  readonly condition: Expression;
  readonly body: readonly Statement[];
}

/** A statement. */
export type Statement =
  | LoadStatement
  | Node<"expression", { expression: Expression }>
  | Node<"assign", { target: Expression; operator: ArithmeticOperator | undefined; value: Expression; at: number }>
  | Node<"def", { target: Identifier; function: FunctionSyntax }>
  | Node<"if", { branches: readonly Branch[]; otherwise: readonly Statement[] }>
  | Node<"for", { target: Expression; iterable: Expression; body: readonly Statement[] }>
  | Node<"return", { value: Expression | undefined }>
  | Node<"break" | "continue" | "pass">;

/** The expression of one kind. */
export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

/** The statement of one kind. */
export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;

/** A parsed and checked file, ready to run any number of times. */
export interface Program {
  readonly source: Source;
  readonly dialect: Dialect;
  readonly statements: readonly Statement[];
  /** Its `load` statements, so that a host can fetch the modules before running it. */
  readonly loads: readonly LoadStatement[];
  /** The names it binds at top level, by slot. */
  readonly globals: readonly Binding[];
  /** The first use of each name that it expects its host to provide. */
  readonly predeclared: readonly Identifier[];
}
