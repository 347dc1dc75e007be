import { dirname } from "node:path";
import { isSystemError } from "../diagnostic/diagnostic.ts";
import { ExecutionRoot } from "../execution/execution-root.ts";
import { layoutOf } from "../execution/layout.ts";
import { remove } from "../files/disk-operations.ts";
import { lockOutputs } from "./build-session.ts";
import type { RequestOptions } from "./options.ts";
import type { Request } from "./request.ts";

/** The options of `Workspace.clean`. */
export interface CleanOptions extends RequestOptions {
  /** Remove fetched repositories too. */
  readonly expunge?: boolean | undefined;
}

export async function clean(request: Request, { expunge }: CleanOptions): Promise<object> {
  const { root, outputBase } = request.state.setup;
  const layout = layoutOf(outputBase);
  const release = await lockOutputs(request).catch((error) => {
    // A full disk has no room for the lock, and is just when cleaning is wanted.
    if (!isSystemError(error) || error.code !== "ENOSPC") throw error;
  });
  try {
    new ExecutionRoot(layout.executionRoot, root, new Map()).unlinkOutputs(request.flags.string("symlink_prefix"));
    for (const directory of [layout.records, layout.work, dirname(layout.executionRoot)]) remove(directory);
    // The output base itself stays, since it may be a directory that the user keeps other things in.
    for (const directory of expunge ? [layout.spare, layout.external] : []) remove(directory);
  } finally {
    release?.();
  }
  return {};
}
