/**
 * The Starlark language: parse a file with {@link parse}, then run it on a {@link Thread}.
 * Nothing here depends on Node.js or on the rest of buildgraph.
 * @module
 */

export { fail, type Location, type StackFrame, StarlarkError, type StarlarkErrorDetails } from "./errors.ts";
export { StarlarkSet } from "./library/set.ts";
export { STRUCT_TYPE } from "./library/types.ts";
export { LIMITS } from "./limits.ts";
export { Environment, type EnvironmentOptions } from "./runtime/environment.ts";
export type { Module } from "./runtime/module.ts";
export { Thread, type ThreadOptions } from "./runtime/thread.ts";
export type { ExecuteOptions, Names } from "./runtime/top-level.ts";
export { BUILD_DIALECT, type Dialect } from "./syntax/dialect.ts";
export { parse } from "./syntax/parser.ts";
export type { Source } from "./syntax/source.ts";
export type * from "./syntax/tree.ts";
export { Callable, hostFunction, hostMethod, type Method, StarlarkFunction } from "./values/callable.ts";
export { compare, equals } from "./values/compare.ts";
export { Dict } from "./values/dict.ts";
export { expectBool, expectDict, expectInt, expectSequence, expectString, wrongType } from "./values/expect.ts";
export { type HostClass, type HostType, hostClass } from "./values/host-type.ts";
export { repr, str } from "./values/repr.ts";
export {
  Float,
  isStruct,
  iterate,
  makeStruct,
  type Struct,
  Tuple,
  truth,
  typeName,
  type Value,
} from "./values/value.ts";
