import {
  BuildError,
  fetchRepository,
  type Graph,
  observed,
  PackageId,
  type RegisteredPattern,
  type RepositoryResolver,
  repositoryMappingNode,
  setupOf,
} from "@buildgraph/core";
import { mappingOf, sourceOf } from "./lookup.ts";
import { extensionNode, extensionUses } from "./modules/extension-node.ts";
import { availableModules, moduleGraphNode } from "./modules/module-graph.ts";
import { REPO_RULES } from "./modules/names.ts";
import { repoFileNode } from "./repo-file.ts";
import { rootFilesNode } from "./root-files.ts";
import { declaredWorkspaceName, wholeWorkspace } from "./workspace-file.ts";
import type { WorkspaceScope } from "./workspace-functions.ts";

/** Answers from MODULE.bazel and WORKSPACE. */
export const RESOLVER: RepositoryResolver = {
  async directory(repository, graph) {
    const source = await sourceOf(graph, repository);
    if (typeof source !== "string") return fetchRepository(graph, source);
    if (observed.fileType(graph, source) === "directory") return source;
    throw new BuildError(
      "no-such-repository",
      `the override of '${repository.replace(/\+$/, "")}' names ${source}, which is not a directory`,
    );
  },
  mapping: (repository, graph) => mappingOf(graph, repository),
  workspaceName(graph) {
    const { module, workspace } = graph.read(rootFilesNode, null);
    return module || !workspace ? "_main" : (declaredWorkspaceName(graph) ?? "__main__");
  },
  async toolchains(graph) {
    const [root, ...others] = (await availableModules(graph)).map(
      ([name, { toolchains }]) => [name, toolchains] as const,
    );
    const legacy = (await activeWorkspace(graph))?.toolchains ?? [];
    const registered: RegisteredPattern[] = [];
    for (const [repository, patterns] of [["", [...(root?.[1] ?? []), ...legacy]] as const, ...others]) {
      registered.push(...(await registrations(graph, repository, patterns)));
    }
    return registered;
  },
  async setUpCalls(repository, graph) {
    const tags = (await extensionUses(graph))
      .filter((use) => use.repository === "" && use.file.repository === repository)
      .flatMap(({ usage }) =>
        usage.tags.map(({ tagClass, given, location }) => ({ name: `${usage.name}.${tagClass}`, given, location })),
      );
    const legacy = await activeWorkspace(graph);
    return [...tags, ...(legacy?.setUpCalls.filter((call) => call.repository === repository) ?? [])];
  },
  async names(graph) {
    const { standIns } = setupOf(graph).catalogue;
    const names = [...(await graph.get(moduleGraphNode, null)).keys()].filter(Boolean);
    for (const [owner, { ruleUsages }] of await availableModules(graph)) {
      names.push(...Array.from(ruleUsages.keys(), (name) => `${owner}+${REPO_RULES}+${name}`));
    }
    const uses = (await extensionUses(graph)).filter(({ file }) => !standIns.has(file.repository));
    for (const prefix of new Set(uses.map((use) => use.prefix))) {
      names.push(...Array.from((await graph.get(extensionNode, prefix)).keys(), (name) => `${prefix}+${name}`));
    }
    const legacy = await activeWorkspace(graph);
    return [...names, ...(legacy?.declarations.calls.keys() ?? [])];
  },
  ignoredDirectories: (root, graph) => graph.read(repoFileNode, root).ignored ?? [],
  bindings: async (graph) => (await wholeWorkspace(graph))?.bindings ?? new Map(),
};

/** What the WORKSPACE file declares, unless it is only a fallback. */
async function activeWorkspace(graph: Graph): Promise<WorkspaceScope | undefined> {
  return graph.read(rootFilesNode, null).isFallback ? undefined : wholeWorkspace(graph);
}

async function registrations(
  graph: Graph,
  repository: string,
  patterns: readonly string[],
): Promise<RegisteredPattern[]> {
  if (patterns.length === 0) return [];
  const mapping = await graph.get(repositoryMappingNode, repository);
  const context = { packageId: PackageId.of(repository, ""), mapping };
  // A pack registers its own toolchains, in place of any that the real rule set's extensions would make.
  const isStoodIn = (pattern: string): boolean => {
    const [host = "", extension] = mapping.resolve(/^@([\w.-]+)/.exec(pattern)?.[1] ?? "").split("+");
    return extension !== undefined && setupOf(graph).catalogue.standIns.has(host);
  };
  return patterns
    .filter((pattern) => !isStoodIn(pattern))
    .map((pattern) => ({ pattern, context, optional: repository !== "" }));
}
