import { join } from "node:path";

/** The places in an output base. */
export interface Layout {
  readonly outputBase: string;
  /** Where actions run: links to the sources, `external` and `bazel-out`. */
  readonly executionRoot: string;
  /** What is remembered between builds. */
  readonly records: string;
  /** Sandboxes, and the logs of running actions. */
  readonly work: string;
  /** Links and directories for sandboxes to reuse. They have no bearing on any result. */
  readonly spare: string;
  /** Fetched repositories. */
  readonly external: string;
  readonly lock: string;
}

/** Holds the directories that actions keep between runs, relative to the execution root. */
export const SCRATCH_ROOT = "bazel-out/_scratch";

export function layoutOf(outputBase: string): Layout {
  return {
    outputBase,
    executionRoot: join(outputBase, "execroot", "_main"),
    records: join(outputBase, "records"),
    work: join(outputBase, "work"),
    spare: join(outputBase, "spare"),
    external: join(outputBase, "external"),
    lock: join(outputBase, "lock"),
  };
}

/** The directory of test logs that goes with a directory of outputs. */
export function testlogsDirectory(binDirectory: string): string {
  return binDirectory.replace(/bin$/, "testlogs");
}
