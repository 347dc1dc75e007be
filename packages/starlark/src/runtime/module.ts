import type { Dialect } from "../syntax/dialect.ts";
import type { Source } from "../syntax/source.ts";
import type { Program } from "../syntax/tree.ts";
import type { Value } from "../values/value.ts";

/** One run of a file: the variables that its functions go on reading after it has finished. */
export class Module {
  readonly source: Source;
  readonly dialect: Dialect;
  /** Whatever the host passed as `data`, such as the file's label. */
  readonly data: unknown;
  /** The globals that the file assigned, private ones included and loaded ones not. Filled in when it finishes. */
  readonly globals = new Map<string, Value>();
  /** Its global and loaded variables by slot; undefined until assigned. */
  readonly slots: (Value | undefined)[];
  /** The values of the names it takes from the host, by slot. */
  readonly predeclared: readonly Value[];

  constructor(program: Program, predeclared: readonly Value[], data: unknown) {
    this.source = program.source;
    this.dialect = program.dialect;
    this.data = data;
    this.slots = program.globals.map(() => undefined);
    this.predeclared = predeclared;
  }
}
