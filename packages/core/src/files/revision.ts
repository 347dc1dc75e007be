import { readlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { diskFileSystem } from "./disk.ts";
import { statusOf } from "./disk-operations.ts";
import { type FileSystem, isWithin } from "./file-system.ts";
import type { GitTree } from "./git-tree.ts";

const MAX_LINKS = 40;

/**
 * The disk as it would be if a commit were checked out, for as long as the working tree stays as it is.
 * `untracked` are directories that stay as they are even if they lie in the working tree.
 */
export function revisionFileSystem(tree: GitTree, untracked: readonly string[]): FileSystem {
  const disk = diskFileSystem();
  const isInCommit = (path: string): boolean =>
    isWithin(path, tree.top) &&
    path !== tree.top &&
    !untracked.some((other) => isWithin(path, other) || (isWithin(other, path) && !tree.entries.has(path)));

  const linkAt = (path: string): string | undefined => {
    if (!isInCommit(path)) return statusOf(path, false)?.isSymbolicLink() ? readlinkSync(path) : undefined;
    const entry = tree.entries.get(path);
    return entry?.type === "symlink" ? new TextDecoder().decode(tree.blob(entry)) : undefined;
  };

  // Links are followed here, since one on the disk, such as a local repository, may lead into the commit.
  const resolve = (path: string): string | undefined => {
    if (tree.entries.has(path) && linkAt(path) === undefined) return path;
    const rest = path.split("/").reverse();
    let resolved = "/";
    let links = 0;
    for (let name = rest.pop(); name !== undefined; name = rest.pop()) {
      resolved = join(resolved, name);
      const text = linkAt(resolved);
      if (text === undefined) continue;
      if (++links > MAX_LINKS) return undefined;
      rest.push(...text.split("/").reverse());
      resolved = text.startsWith("/") ? "/" : dirname(resolved);
    }
    return resolved;
  };
  const realPath = (path: string): string => resolve(path) ?? path;

  return {
    realPath,
    status(given) {
      const path = resolve(given);
      if (path === undefined) return { type: "loop", size: 0 };
      if (!isInCommit(path)) return disk.status(path);
      const entry = tree.entries.get(path);
      if (!entry) return { type: "missing", size: 0 };
      const { type, size, id, isExecutable } = entry;
      return { type: type === "file" ? type : "directory", size, stamp: id, isExecutable };
    },
    read(given) {
      const path = realPath(given);
      const entry = tree.entries.get(path);
      // The checked-out copy has been through git's filters, as the file that it will be compared with has.
      if (!isInCommit(path) || entry?.isCheckedOut) return disk.read(path);
      if (entry?.type !== "file") throw new BuildError("io", `the revision has no file ${given}`);
      return tree.blob(entry);
    },
    list(given) {
      const path = realPath(given);
      const entries = tree.listings.get(path) ?? (isInCommit(path) ? [] : disk.list(path));
      return entries.map(({ name, type }) => ({ name, type }));
    },
  };
}
