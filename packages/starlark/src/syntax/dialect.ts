/** Departures from the specification, chosen per file. With every option left out, the language is the standard one. */
export interface Dialect {
  /** What to call such files in messages, as in "BUILD files". */
  readonly name?: string;
  /** Refuses `def` and `lambda`, and with them every `if` and `for` statement. */
  readonly forbidFunctions?: boolean;
  /** Refuses `load`. */
  readonly forbidLoad?: boolean;
  /** Lets a global be assigned more than once. */
  readonly allowRebinding?: boolean;
  /** Permits `if` and `for` statements outside functions. */
  readonly allowTopLevelControl?: boolean;
  /** Lets this file's functions call themselves, directly or not. */
  readonly allowRecursion?: boolean;
}

/** The dialect of Bazel's BUILD files: declarations only, and globals may be rebound. */
export const BUILD_DIALECT: Dialect = Object.freeze({
  name: "BUILD files",
  forbidFunctions: true,
  allowRebinding: true,
});
