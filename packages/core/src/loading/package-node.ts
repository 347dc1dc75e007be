import { BuildError } from "../diagnostic/diagnostic.ts";
import { defineNode, type Graph, type NodeKind } from "../graph/node-kind.ts";
import type { PackageId } from "../label/label.ts";
import type { DeclarePackage } from "./declared-targets.ts";
import type { Package } from "./package.ts";
import { type PackageBuilder, PackageUnderConstruction } from "./package-builder.ts";
import { repositoryDirectoryNode, repositoryMappingNode } from "./repository.ts";
import type { RuleClass } from "./rule-class.ts";
import { setupOf } from "./setup.ts";
import { SourceTree } from "./source-tree.ts";

/** A loaded package, by its id. */
export const packageNode: NodeKind<PackageId, Package> = defineNode({
  name: "package",
  describe: String,
  async compute(packageId, graph) {
    const setup = setupOf(graph);
    const { declarations, tree, buildFile } = await locate(packageId, graph);
    const mapping = await graph.get(repositoryMappingNode, packageId.repository);
    const builder = new PackageUnderConstruction(graph, { packageId, mapping }, tree, buildFile);
    for (const declare of declarations) await declare(builder);
    const loaded = builder.finish();
    setup.emit({ type: "package-loaded", packageId });
    return loaded;
  },
});

interface Definition {
  readonly declarations: readonly DeclarePackage[];
  readonly tree?: SourceTree;
  readonly buildFile?: string | undefined;
}

async function locate(packageId: PackageId, graph: Graph): Promise<Definition> {
  const { loader, catalogue } = setupOf(graph);
  const { repository, path } = packageId;
  const refuse = (reason: string): never => {
    throw new BuildError("no-such-package", `no such package '${packageId}': ${reason}`);
  };
  const standIn = catalogue.packages.get(packageId);
  if (standIn) return { declarations: standIn };
  if (catalogue.standIns.has(repository)) refuse(`the built-in stand-in for @${repository} does not have it`);
  if (path === "external" && loader.repositories) return { declarations: [declareBindings] };

  const tree = await sourceTreeOf(graph, repository);
  if (tree.isIgnored(path)) refuse(".bazelignore or REPO.bazel ignores its directory");
  if (!tree.isPackage(path)) refuse(`there is no BUILD file in ${tree.absolute(path)}`);
  return { declarations: [(builder) => loader.loadPackage(builder)], tree, buildFile: tree.buildFile(path) };
}

/** The directories of a repository, which is fetched if need be. */
export async function sourceTreeOf(graph: Graph, repository: string): Promise<SourceTree> {
  return new SourceTree(graph, repository, await graph.get(repositoryDirectoryNode, repository));
}

/** `//external`, where WORKSPACE's `bind` puts its aliases. */
async function declareBindings(builder: PackageBuilder): Promise<void> {
  const { loader, catalogue } = setupOf(builder.graph);
  const alias = catalogue.rules.get("alias") as RuleClass<object>;
  for (const [name, actual] of (await loader.repositories?.bindings(builder.graph)) ?? []) {
    builder.add(alias, { name, actual });
  }
}
