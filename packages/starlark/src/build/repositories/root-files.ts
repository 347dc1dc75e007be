import {
  defineSyncNode,
  type Graph,
  observed,
  type SyncNodeKind,
  sameData,
  setupOf,
  workspaceFlag,
} from "@buildgraph/core";

/** Which files declare the workspace's repositories. */
export interface RootFiles {
  readonly module: string | undefined;
  readonly workspace: string | undefined;
  /** The WORKSPACE file is there for older versions of Bazel, so it is run only to find a repository or a binding. */
  readonly isFallback: boolean;
}

/** Its key is `null`. */
export const rootFilesNode: SyncNodeKind<null, RootFiles> = defineSyncNode({
  name: "root files",
  equals: sameData,
  compute(_, graph) {
    const find = (...names: string[]): string | undefined =>
      names.map((name) => `${setupOf(graph).root}/${name}`).find((path) => observed.fileType(graph, path) === "file");
    const enabled = workspaceFlag<string>(graph, "enable_workspace");
    const module = workspaceFlag(graph, "enable_bzlmod") ? find("MODULE.bazel") : undefined;
    const hybrid = module && find("WORKSPACE.bzlmod");
    const found = enabled === "false" ? undefined : (hybrid ?? find("WORKSPACE.bazel", "WORKSPACE"));
    const workspace = module && !saysSomething(graph, found) ? undefined : found;
    // Bazel 7 leaves a MODULE.bazel of comments in every workspace that it builds.
    const isFallback =
      workspace !== undefined &&
      enabled === "auto" &&
      !hybrid &&
      saysSomething(graph, module) &&
      !/^\s*[4-7]\./.test(textOf(graph, find(".bazelversion")));
    return { module, workspace, isFallback };
  },
});

function textOf(graph: Graph, path: string | undefined): string {
  return new TextDecoder().decode(path === undefined ? undefined : observed.contents(graph, path));
}

function saysSomething(graph: Graph, path: string | undefined): boolean {
  return /^[ \t]*[^#\s]/m.test(textOf(graph, path));
}
