import { BuildError } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import { defineNode, type NodeKind } from "../graph/node-kind.ts";
import { isUnknownRepository, RepositoryMapping } from "../label/repository-mapping.ts";
import { setupOf } from "./setup.ts";

/** The absolute directory of a repository, by canonical name. Asking for it is what fetches the repository. */
export const repositoryDirectoryNode: NodeKind<string, string> = defineNode({
  name: "repository",
  describe: (name) => `@${name}`,
  compute(name, graph) {
    const { root, loader } = setupOf(graph);
    if (name === "") return root;
    if (isUnknownRepository(name)) {
      throw new BuildError("no-such-repository", `no such repository: ${name.slice(1, -1)}`, {
        hint: "a module sees only the repositories that its own bazel_dep and use_repo calls name",
      });
    }
    if (!loader.repositories) throw new BuildError("no-such-repository", `no such repository '@${name}'`);
    return loader.repositories.directory(name, graph);
  },
});

/** What repository names mean in the files of a repository, by its canonical name. */
export const repositoryMappingNode: NodeKind<string, RepositoryMapping> = defineNode({
  name: "repository mapping",
  describe: (name) => `the repository mapping of @${name}`,
  equals: sameData,
  compute(name, graph) {
    const { loader, catalogue } = setupOf(graph);
    if (!loader.repositories || catalogue.standIns.has(name)) return RepositoryMapping.identity;
    return loader.repositories.mapping(name, graph);
  },
});

/** The name of the main repository's directory in runfiles. Its key is `null`. */
export const workspaceNameNode: NodeKind<null, string> = defineNode({
  name: "workspace name",
  compute: (_, graph) => setupOf(graph).loader.repositories?.workspaceName(graph) ?? "_main",
});
