import { type Depset, type Label, type PackageSpecification, parsePackageSpecification } from "@buildgraph/core";
import { type Callable, fail, type Thread } from "../../index.ts";
import { anything, builtin, texts } from "../arguments.ts";
import type { StarlarkFile } from "../session.ts";

/** The context of the thread that runs the top level of a `.bzl` file. */
export class ModuleScope {
  readonly file: StarlarkFile;
  /** The file and all that it loads. */
  readonly files: Depset<Label>;
  /** What `visibility()` declared. Without it, anyone may load the file. */
  visibility: readonly PackageSpecification[] | undefined;

  constructor(file: StarlarkFile, files: Depset<Label>) {
    this.file = file;
    this.files = files;
  }

  /** The scope of a thread that calls `what`, which only a `.bzl` file that is being loaded may. */
  static of(thread: Thread, what: string): ModuleScope {
    if (thread.context instanceof ModuleScope) return thread.context;
    return fail(`${what} can only be used while a .bzl file is being loaded`, "assign its result to a global");
  }
}

export const VISIBILITY_FUNCTION: Callable = builtin("visibility", "value, /", (args, thread) => {
  const scope = ModuleScope.of(thread, "visibility()");
  if (thread.callDepth > 1) fail("load visibility may only be set at the top level, not inside a function");
  if (scope.visibility) fail("load visibility may not be set more than once");
  const value = args.required("value", anything);
  const specifications = typeof value === "string" ? [value] : args.required("value", texts);
  scope.visibility = specifications.flatMap((text) =>
    text.startsWith("-")
      ? fail("load visibility cannot use negative package patterns")
      : (parsePackageSpecification(text, scope.file) ?? []),
  );
});
