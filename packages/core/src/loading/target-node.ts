import { compact } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";
import { sameData } from "../graph/equality.ts";
import { defineNode, type NodeKind, whenKnown } from "../graph/node-kind.ts";
import type { Label } from "../label/label.ts";
import type { RepositoryMapping } from "../label/repository-mapping.ts";
import type { Package } from "./package.ts";
import { packageNode } from "./package-node.ts";
import type { Target } from "./target.ts";
import { mentionedLabels } from "./target-table.ts";

/** One target, with all that analysis needs of its package. */
export interface TargetInPackage {
  readonly target: Target;
  readonly mapping: RepositoryMapping;
  /** The name of the package's BUILD file. */
  readonly buildFileName: string;
  /** The labels it mentions in its own package that are not source files. Source files then need no node each. */
  readonly neighbours: readonly Label[];
}

/**
 * Stands between a package and the analysis of its targets, so that an edit to a BUILD file reaches only
 * the targets that it changes. A target that merely moved is equal, so take locations from the package.
 */
export const targetNode: NodeKind<Label, TargetInPackage> = defineNode({
  name: "target",
  describe: String,
  equals: (previous, next) => sameData(withoutOrigin(previous), withoutOrigin(next)),
  compute: (label, graph) => whenKnown(graph.get(packageNode, label.packageId), (loaded) => pick(loaded, label)),
});

function pick(loaded: Package, label: Label): TargetInPackage {
  const target = findTarget(loaded, label);
  const { mapping, buildFile, targets } = loaded;
  const neighbours: Label[] = [];
  for (const other of target.kind === "rule" ? mentionedLabels(target) : []) {
    if (other.packageId === label.packageId && targets.get(other.name)?.kind !== "source") neighbours.push(other);
  }
  const buildFileName = buildFile?.slice(buildFile.lastIndexOf("/") + 1) ?? "BUILD";
  return { target, mapping, buildFileName, neighbours: compact(neighbours) };
}

export function findTarget(loaded: Package, label: Label): Target {
  const target = loaded.targets.get(label.name);
  if (target) return target;
  const message = `no such target '${label}': package '${label.packageId}' does not declare '${label.name}'`;
  const exportHint = label.name.includes(".")
    ? `if it is a source file, add exports_files(["${label.name}"])`
    : undefined;
  throw new BuildError("no-such-target", message, {
    hint: spellingHint(label.name, loaded.targets.keys()) ?? exportHint,
  });
}

function withoutOrigin(value: TargetInPackage): unknown {
  return { ...value, target: { ...value.target, location: undefined, stack: undefined, generatorName: undefined } };
}
