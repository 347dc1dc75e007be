import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import { defineNode, type Graph, type NodeKind } from "../graph/node-kind.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import { compareText, joinPath, type Label, type LabelContext, PackageId } from "../label/label.ts";
import { packagePathFault } from "../label/syntax.ts";
import { parseTargetPattern, type TargetPattern } from "../label/target-pattern.ts";
import type { Package } from "./package.ts";
import { packageNode, sourceTreeOf } from "./package-node.ts";
import { setupOf } from "./setup.ts";
import type { Target } from "./target.ts";
import { findTarget } from "./target-node.ts";
import { isBeneath } from "./visibility.ts";

/** What one pattern names. Under a wildcard, a broken package is an error beside the targets of the others. */
export interface Expansion {
  readonly targets: readonly Target[];
  readonly packages: readonly Package[];
  readonly errors: readonly BuildError[];
  /** The pattern is a wildcard, rather than the name of one target. */
  readonly isWildcard: boolean;
}

/** The packages in a tree of directories, sorted. */
const packagesBeneathNode: NodeKind<PackageId, readonly PackageId[]> = defineNode({
  name: "packages beneath",
  equals: sameData,
  async compute(top, graph) {
    const { catalogue, loader } = setupOf(graph);
    if (catalogue.standIns.has(top.repository))
      return [...catalogue.packages.keys()].filter((id) => isBeneath(id, top));
    const tree = await sourceTreeOf(graph, top.repository);
    const paths = new Set(top.repository === "" ? loader.packagesWithoutFiles : []);
    const pending = [top.path];
    const slice = new TimeSlice();
    for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
      if (tree.buildFile(path)) paths.add(path);
      for (const { name, type, isLink } of tree.entries(path, (entry) => entry.type !== "file")) {
        const inner = joinPath(path, name);
        const isSkipped = type !== "directory" || name === ".git" || inner === "external" || packagePathFault(inner);
        if (!isSkipped && !(isLink && tree.leadsBack(inner))) pending.push(inner);
      }
      if (slice.isOver) await slice.next();
    }
    const ids = [...paths].sort(compareText).map((path) => PackageId.of(top.repository, path));
    return ids.filter((id) => isBeneath(id, top));
  },
});

/** Loads the packages that a pattern covers, and picks its targets. */
export async function expandPattern(graph: Graph, text: string, context: LabelContext): Promise<Expansion> {
  try {
    return await expand(graph, text, parseTargetPattern(text, context));
  } catch (error) {
    return { targets: [], packages: [], errors: [asBuildError(error)], isWildcard: false };
  }
}

async function expand(graph: Graph, text: string, pattern: TargetPattern): Promise<Expansion> {
  if (pattern.kind === "label" || pattern.kind === "path") {
    const label = pattern.kind === "label" ? pattern.label : await labelOfPath(graph, pattern.repository, pattern.path);
    const loaded = await graph.get(packageNode, label.packageId);
    return { targets: [findTarget(loaded, label)], packages: [loaded], errors: [], isWildcard: false };
  }
  const ids = pattern.kind === "tree" ? await graph.get(packagesBeneathNode, pattern.packageId) : [pattern.packageId];
  if (ids.length === 0) throw new BuildError("no-targets", `no targets found beneath '${text}': it holds no package`);
  const outcomes = await graph.settleAll(packageNode, ids);
  const packages = outcomes.filter((outcome) => outcome.ok).map(({ value }) => value);
  const errors = outcomes.filter((outcome) => !outcome.ok).map(({ error }) => asBuildError(error));
  // A target that is really called `all` wins over the wildcard.
  const namesake = pattern.kind === "package" ? packages[0]?.targets.get(pattern.word) : undefined;
  if (namesake) return { targets: [namesake], packages, errors, isWildcard: false };
  const targets: Target[] = [];
  for (const loaded of packages) {
    for (const target of pattern.rulesOnly ? loaded.rules : loaded.targets.values()) targets.push(target);
  }
  return { targets, packages, errors, isWildcard: true };
}

/** The label of a file or directory, given by its path in a repository. The package is the innermost one. */
async function labelOfPath(graph: Graph, repository: string, path: string): Promise<Label> {
  const tree = await sourceTreeOf(graph, repository);
  const segments = path.split("/");
  for (let depth = segments.length; depth >= 0; depth--) {
    const directory = segments.slice(0, depth).join("/");
    if (!tree.isPackage(directory)) continue;
    return PackageId.of(repository, directory).label(segments.slice(Math.min(depth, segments.length - 1)).join("/"));
  }
  throw new BuildError("no-such-package", `no such package: no directory on the path '${path}' has a BUILD file`);
}
