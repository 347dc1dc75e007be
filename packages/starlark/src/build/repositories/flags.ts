import { resolve } from "node:path";
import { BuildError, type FlagDefinitions, type Graph, setupOf, workspaceFlag } from "@buildgraph/core";

export const RESOLVER_FLAGS: FlagDefinitions = {
  enable_bzlmod: {
    type: "bool",
    scope: "workspace",
    default: true,
    aliases: ["experimental_enable_bzlmod"],
    help: "Read MODULE.bazel",
  },
  enable_workspace: {
    type: "string",
    scope: "workspace",
    default: "auto",
    choices: ["auto", "true", "false"],
    help: "Read WORKSPACE; 'auto' reads it beside a MODULE.bazel only for repositories that no module supplies",
  },
  ignore_dev_dependency: {
    type: "bool",
    scope: "workspace",
    help: "Read the root MODULE.bazel as a dependency's is read, without dev dependencies and overrides",
  },
  override_repository: { type: "list", scope: "workspace", help: "NAME=PATH takes a repository from a directory" },
  override_module: { type: "list", scope: "workspace", help: "NAME=PATH takes a module from a directory" },
};

/** The directories that one of the two flags gives, by name. The last use counts, and an empty path cancels. */
export function overriddenDirectories(
  graph: Graph,
  flag: "override_repository" | "override_module",
): Map<string, string> {
  const directories = new Map<string, string>();
  for (const entry of workspaceFlag<readonly string[]>(graph, flag)) {
    const [, name, path] = /^@{0,2}([\w.+~-]+)=(.*)$/s.exec(entry) ?? [];
    if (name === undefined) throw new BuildError("invalid-flag", `--${flag}=${entry}: expected NAME=PATH`);
    if (path) directories.set(name, resolve(setupOf(graph).root, path));
    else directories.delete(name);
  }
  return directories;
}
