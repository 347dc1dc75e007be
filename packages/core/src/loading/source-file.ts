import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/index.ts";
import { joinPath, type Label, PackageId } from "../label/label.ts";
import { sourceTreeOf } from "./package-node.ts";

/**
 * The absolute path of the file that a label names, found without loading its package, as `load` needs.
 * Checks that the label's package is the one that the file lies in, but not that the file exists.
 */
export async function locateSourceFile(graph: Graph, label: Label): Promise<string> {
  const tree = await sourceTreeOf(graph, label.repository);
  const path = joinPath(label.packageName, label.name);
  const segments = path.split("/");
  for (let depth = segments.length - 1; depth >= 0; depth--) {
    const directory = segments.slice(0, depth).join("/");
    if (!tree.isPackage(directory)) continue;
    if (directory === label.packageName) return tree.absolute(path);
    const proper = PackageId.of(label.repository, directory).label(segments.slice(depth).join("/"));
    const fault =
      directory.length > label.packageName.length
        ? `'${proper.packageId}' is a subpackage`
        : `'${label.packageId}' is not a package`;
    throw new BuildError("invalid-label", `the label '${label}' is invalid because ${fault}`, {
      hint: `did you mean '${proper}'?`,
    });
  }
  throw new BuildError("no-such-package", `no such package '${label.packageId}'`, {
    hint: `create a BUILD file, which may be empty, in ${tree.absolute(label.packageName)}`,
  });
}
