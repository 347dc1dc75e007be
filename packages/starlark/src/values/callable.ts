import type { Location } from "../errors.ts";
import type { Module } from "../runtime/module.ts";
import type { Thread } from "../runtime/thread.ts";
import type { FunctionSyntax } from "../syntax/tree.ts";
import { Signature } from "./signature.ts";
import type { Value } from "./value.ts";

/** The body of a function: it takes the thread, then one value per parameter. */
export type Code = (thread: Thread, ...parameters: (Value | undefined)[]) => Value | undefined;

/** What a host function may return. Nothing, or undefined, is None. */
// biome-ignore lint/suspicious/noConfusingVoidType: a body with no return statement is a function that returns None
export type Result = Value | undefined | void;

/** A function, written in Starlark or by the host. */
export class Callable {
  readonly name: string;
  readonly signature: Signature;
  code: Code;

  constructor(name: string, signature: Signature, code: Code) {
    this.name = name;
    this.signature = signature;
    this.code = code;
  }
}

/** A method with its receiver, as `x.name` gives it. */
export class BoundMethod extends Callable {
  readonly receiver: Value;
  readonly method: Method<never>;

  constructor(name: string, receiver: Value, method: Method<never>) {
    super(name, method.signature, (thread, ...parameters) => method.code(thread, receiver as never, ...parameters));
    this.receiver = receiver;
    this.method = method;
  }
}

/** What all the functions made by one `def` or `lambda` share. It also stands for a file's top level. */
export interface Definition {
  readonly name: string;
  readonly module: Module;
  readonly start: number;
  /** Whether a call may begin while another is in progress. */
  readonly reentrant: boolean;
}

/** A function written in Starlark. */
export class StarlarkFunction extends Callable {
  readonly definition: Definition;
  readonly syntax: FunctionSyntax;

  constructor(definition: Definition, syntax: FunctionSyntax, signature: Signature, code: Code) {
    super(definition.name, signature, code);
    this.definition = definition;
    this.syntax = syntax;
  }

  /** Where it is defined. */
  get location(): Location {
    return this.definition.module.source.locate(this.definition.start);
  }
}

/** A method of a type: like a function, but its code takes the receiver after the thread. */
export interface Method<Self> {
  readonly signature: Signature;
  code(thread: Thread, self: Self, ...parameters: (Value | undefined)[]): Value | undefined;
}

const parseSignature = (text: string): Signature => new Signature(text === "" ? [] : text.split(", "));

/**
 * Makes a function that Starlark can call.
 *
 * `signature` reads like Python's, with `?` for an optional parameter: `"path, /, mode?, *args, strict?, **kwargs"`.
 * `body` gets the thread, the named parameters in order (undefined where left out), then `*args` as a `Tuple` and
 * `**kwargs` as a `Map`. Written `**kwargs?`, that is undefined for a call with no keywords.
 */
export function hostFunction<Parameters extends (Value | undefined)[] = Value[]>(
  name: string,
  signature: string,
  body: (thread: Thread, ...parameters: Parameters) => Result,
): Callable {
  return new Callable(name, parseSignature(signature), body as unknown as Code);
}

/** Makes a method for a `HostType`. It is like {@link hostFunction}, with the receiver after the thread. */
export function hostMethod<Self, Parameters extends (Value | undefined)[] = Value[]>(
  signature: string,
  body: (thread: Thread, self: Self, ...parameters: Parameters) => Result,
): Method<Self> {
  return { signature: parseSignature(signature), code: body as unknown as Method<Self>["code"] };
}
