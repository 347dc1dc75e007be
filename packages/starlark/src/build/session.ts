import { getHeapStatistics } from "node:v8";
import {
  BuildError,
  type FlagDefinitions,
  type Graph,
  type Label,
  type LabelContext,
  type Setup,
  setupOf,
  workspaceFlag,
} from "@buildgraph/core";
import { type Environment, fail, StarlarkError, Thread, type Value } from "../index.ts";

export const STARLARK_FLAGS: FlagDefinitions = {
  check_bzl_visibility: {
    type: "bool",
    scope: "workspace",
    default: true,
    help: "Refuse a load that the file's visibility() does not allow",
  },
  max_computation_steps: {
    type: "int",
    scope: "workspace",
    default: 100_000_000,
    help: "The most calls and loop iterations for one file or rule implementation; 0 for no limit",
  },
  incompatible_unambiguous_label_stringification: {
    type: "bool",
    scope: "workspace",
    default: true,
    help: "Make str() of a label in the main repository start with @@",
  },
};

/**
 * A BUILD, `.bzl` or repository file, kept as its module's `data`. Its functions outlive the node that loaded it,
 * so this holds whatever they need from the workspace.
 */
export interface StarlarkFile extends LabelContext {
  /** Only a `.bzl` file has one. */
  readonly label: Label | undefined;
  readonly environment: Environment;
  readonly emit: Setup["emit"];
  readonly maxSteps: number;
  readonly unambiguousLabels: boolean;
  /** It has the string "to_json", so it was written to meet that name in `dir` of a struct. */
  readonly expectsStructMethods?: boolean;
}

export function starlarkFile(
  graph: Graph,
  environment: Environment,
  { packageId, mapping }: LabelContext,
  label?: Label,
): StarlarkFile {
  return {
    packageId,
    mapping,
    label,
    environment,
    emit: setupOf(graph).emit,
    maxSteps: workspaceFlag<number>(graph, "max_computation_steps") || Number.POSITIVE_INFINITY,
    unambiguousLabels: workspaceFlag<boolean>(graph, "incompatible_unambiguous_label_stringification"),
  };
}

/** The file of the innermost Starlark function, if one is running. */
export function findCallingFile(thread: Thread): StarlarkFile | undefined {
  return thread.caller()?.module.data as StarlarkFile | undefined;
}

/** The file of the innermost Starlark function, which gives a label written there its meaning. */
export function callingFile(thread: Thread): StarlarkFile {
  return findCallingFile(thread) ?? fail("this must be called from a Starlark function");
}

/**
 * Runs Starlark on a new thread, and turns a mistake in it into a `BuildError`. `context` says what the thread is for,
 * and so which built-in functions it may use.
 */
export function runStarlark<T>(file: StarlarkFile, context: object | undefined, run: (thread: Thread) => T): T {
  const thread = new Thread({
    environment: file.environment,
    maxSteps: file.maxSteps,
    context,
    print,
    poll: checkMemory,
  });
  try {
    return run(thread);
  } catch (error) {
    throw toBuildError(error);
  }
}

/** Calls a function that core was handed, such as a transition's, with no access to a package or a target. */
export function callBack(
  file: StarlarkFile,
  callee: Value,
  args: readonly Value[],
  named?: ReadonlyMap<string, Value>,
): Value {
  return runStarlark(file, undefined, (thread) => thread.call(callee, args, named));
}

function print(message: string, thread: Thread): void {
  // A repository rule that is run again after a wait has printed this already.
  if ((thread.context as { readonly isReplaying?: boolean } | undefined)?.isReplaying) return;
  callingFile(thread).emit({ type: "print", message, location: thread.location() });
}

/** Each value is bounded, but their number is not; an exhausted heap would end the host's process. */
function checkMemory(): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used > limit * 0.85)
    throw new BuildError("starlark-limit", "the computation is using too much memory", { transient: true });
}

const CODES = { syntax: "starlark-syntax", evaluation: "starlark-error", limit: "starlark-limit" } as const;

/** A Starlark error as a diagnostic. Any other error is returned as it is. */
export function toBuildError(error: unknown): unknown {
  if (!(error instanceof StarlarkError)) return error;
  const { message, hint, callStack, location, cause, kind } = error;
  if (!(cause instanceof BuildError)) return new BuildError(CODES[kind], message, { location, hint, stack: callStack });
  // Core refused something, perhaps after calling back into Starlark.
  const { code, stack = [], target } = cause.diagnostic;
  return new BuildError(code, message, {
    location,
    hint,
    target,
    stack: [...callStack, ...stack],
    transient: cause.transient,
  });
}

/** The method by which a rule, provider or the like learns the name of the global that it is first assigned to. */
export const EXPORT: unique symbol = Symbol("export");

export interface Exportable {
  [EXPORT](name: string): void;
}

export function isExportable(value: Value): value is Exportable {
  return typeof value === "object" && value !== null && EXPORT in value;
}
