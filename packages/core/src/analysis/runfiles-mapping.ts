import type { Depset } from "../depset/depset.ts";
import { foldDepset } from "../depset/fold.ts";
import type { Service } from "../graph/node-kind.ts";
import { repositoryMappingNode } from "../loading/repository.ts";
import type { Artifact } from "./artifact.ts";
import type { RuleContext } from "./rule-context.ts";

type Names = ReadonlySet<string>;

/** The repositories that own the files of each set, kept so that a chain of libraries is walked once. */
export const OWNING_REPOSITORIES: Service<WeakMap<Depset<Artifact>, Names>> = { name: "owning repositories" };

/**
 * The text of `_repo_mapping`, which tells runfiles libraries what repository names mean in each repository that
 * has runfiles. A library of a dependency looks its data up by the names that it knows.
 */
export async function runfilesMapping(
  { graph, label, workspaceName }: RuleContext,
  files: Depset<Artifact>,
): Promise<string> {
  const owners = foldDepset(files, graph.service(OWNING_REPOSITORIES), ownersOf);
  const sources = [...new Set([label.repository, ...owners])];
  const mappings = await graph.getAll(repositoryMappingNode, sources);
  const rows = mappings.flatMap(({ names }, index) =>
    [...names]
      .filter(([apparent]) => apparent !== "")
      .map(([apparent, canonical]) => `${sources[index]},${apparent},${canonical || workspaceName}\n`),
  );
  return rows.sort().join("");
}

function ownersOf({ direct }: Depset<Artifact>, children: readonly Names[]): Names {
  const names = new Set(direct.map(({ owner }) => owner.repository));
  for (const child of children) for (const name of child) names.add(name);
  return children.find(({ size }) => size === names.size) ?? names;
}
