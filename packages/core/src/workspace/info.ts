import { join } from "node:path";
import { layoutOf, testlogsDirectory } from "../execution/layout.ts";
import type { Request, Result } from "./request.ts";
import { topLevelConfiguration } from "./top-level-configuration.ts";

/** Absolute paths, under the names that `bazel info` gives them. */
export interface WorkspacePaths {
  readonly workspace: string;
  readonly output_base: string;
  readonly execution_root: string;
  readonly output_path: string;
  readonly "bazel-bin": string;
  readonly "bazel-genfiles": string;
  readonly "bazel-testlogs": string;
}

/** What `Workspace.info` returns. */
export interface InfoResult extends Result {
  /** Absent if the flags are wrong. */
  readonly paths: WorkspacePaths | undefined;
}

export async function workspacePaths(request: Request): Promise<WorkspacePaths> {
  const { root, outputBase } = request.state.setup;
  const { executionRoot } = layoutOf(outputBase);
  const { binDirectory } = await request.inGraph((graph) => topLevelConfiguration(request, graph));
  return {
    workspace: root,
    output_base: outputBase,
    execution_root: executionRoot,
    output_path: join(executionRoot, "bazel-out"),
    "bazel-bin": join(executionRoot, binDirectory),
    "bazel-genfiles": join(executionRoot, binDirectory),
    "bazel-testlogs": join(executionRoot, testlogsDirectory(binDirectory)),
  };
}
