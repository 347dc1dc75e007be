import { BuildError } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import { defineNode, type Graph, type NodeKind } from "../graph/node-kind.ts";
import type { Label, PackageId } from "../label/label.ts";
import { describeKind, type Target } from "./target.ts";
import { targetNode } from "./target-node.ts";
import { admits, type PackageSpecification } from "./visibility.ts";

/** One list for the group and each that it includes, kept apart because a negation reaches only its own list. */
type GroupContents = readonly (readonly PackageSpecification[])[];

export const packageGroupNode: NodeKind<Label, GroupContents> = defineNode({
  name: "package group",
  describe: String,
  equals: sameData,
  async compute(label, graph) {
    const { target } = await graph.get(targetNode, label);
    if (target.kind !== "group") {
      const message = `'${label}' is a ${describeKind(target)}, but only a package_group can grant visibility`;
      throw new BuildError("invalid-visibility", message);
    }
    const included = await graph.getAll(packageGroupNode, target.includes);
    return [...new Set([target.packages, ...included.flat()])];
  },
});

/** Whether code that lives in the package `from` may depend on `target`. */
export async function isVisible(graph: Graph, target: Target, from: PackageId): Promise<boolean> {
  if (isPlainlyVisible(target, from)) return true;
  // A group in a third repository would have to be fetched, so it is asked only if no other admits the package.
  const isFar = ({ repository }: Label): number =>
    Number(![target.label.repository, from.repository].includes(repository));
  for (const group of target.visibility.groups.toSorted((left, right) => isFar(left) - isFar(right))) {
    if ((await graph.get(packageGroupNode, group)).some((specifications) => admits(specifications, from))) return true;
  }
  return false;
}

/** As `isVisible`, short of loading any package group. */
export function isPlainlyVisible(target: Target, from: PackageId): boolean {
  const home = (target.kind === "rule" && target.macro?.definedIn) || target.label.packageId;
  return home === from || admits(target.visibility.packages, from);
}
