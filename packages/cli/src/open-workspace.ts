import { openWorkspace as openWith, type Workspace, type WorkspaceOptions } from "@buildgraph/core";
import { defaults } from "./defaults.ts";

/** The options of core's `openWorkspace`, of which only `root` is needed. */
export type OpenOptions = Omit<WorkspaceOptions, "loader"> & {
  readonly loader?: WorkspaceOptions["loader"] | undefined;
};

/** Opens a Bazel workspace. A `loader`, `rules` or `executorPlugins` that is left out comes from `defaults()`. */
export async function openWorkspace(options: OpenOptions): Promise<Workspace> {
  if (typeof options !== "object") throw new TypeError('openWorkspace takes options, as in { root: "." }');
  const parts = defaults();
  const { loader = parts.loader, rules = parts.rules, executorPlugins = parts.executorPlugins } = options;
  return openWith({ ...options, loader, rules, executorPlugins });
}
