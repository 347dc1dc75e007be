import { type Dialect, parse, repr, StarlarkError, Thread, type ThreadOptions, type Value } from "@buildgraph/starlark";

export interface RunOptions extends ThreadOptions {
  readonly dialect?: Dialect;
  readonly predeclared?: Readonly<Record<string, Value>>;
}

/** Runs a file, and gives its globals. */
export function run(source: string | Uint8Array, options: RunOptions = {}): ReadonlyMap<string, Value> {
  const predeclared = new Map(Object.entries(options.predeclared ?? {}));
  return new Thread(options).execute(parse("test.star", source, options.dialect), { predeclared }).globals;
}

/** The `repr` of a file's global `result`. */
export function resultOf(source: string | Uint8Array, options: RunOptions = {}): string {
  return repr(new Thread(options), run(source, options).get("result") ?? null);
}

/** The error that a file ends with. */
export function errorOf(source: string | Uint8Array, options?: RunOptions): StarlarkError {
  try {
    run(source, options);
  } catch (error) {
    if (error instanceof StarlarkError) return error;
    throw error;
  }
  throw new Error("the file ran without an error");
}

/** An expression at the top level, where it is interpreted, and in a function, where it is compiled. */
export function bothWays(expression: string): [string, string] {
  return [`result = ${expression}`, `def f(): return ${expression}\nresult = f()`];
}

/** A function of these lines, whose value becomes `result`. */
export function inFunction(...lines: string[]): string {
  return `def f():\n${lines.map((line) => `    ${line}\n`).join("")}result = f()`;
}
