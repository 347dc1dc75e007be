import { type Artifact, type Depset, depset } from "@buildgraph/core";

/** The empty `__init__.py` files that make a package of every directory above a module, by short path. */
export function missingInitFiles(files: Depset<Artifact>): Depset<string> {
  const paths = new Set(files.toArray().map(({ shortPath }) => shortPath));
  const directories = new Set<string>();
  for (const path of paths) {
    if (!/\.(pyc?|so|pyd)$/.test(path)) continue;
    for (let directory = parentOf(path); !directories.has(directory); directory = parentOf(directory)) {
      if (directory === "" || directory === "..") break;
      directories.add(directory);
    }
  }
  const wanted = [...directories].map((directory) => `${directory}/__init__.py`);
  return depset(wanted.filter((path) => !paths.has(path) && !paths.has(`${path}c`)));
}

function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}
