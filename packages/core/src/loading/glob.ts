import { BuildError } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import { defineSyncNode, type SyncNodeKind } from "../graph/node-kind.ts";
import { compareText, joinPath } from "../label/label.ts";
import { type GlobPattern, GlobState, parseGlobPattern } from "./glob-pattern.ts";
import { SourceTree } from "./source-tree.ts";

export interface GlobKey {
  readonly repository: string;
  readonly root: string;
  readonly packagePath: string;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly wanted: "files" | "files-and-directories" | "packages";
}

export interface GlobResult {
  /** Sorted, and relative to the package. */
  readonly paths: readonly string[];
  /** Patterns of `include` that matched nothing. */
  readonly unmatched: readonly string[];
}

/** A node of its own, so that a new file which no glob matches reloads no package. */
export const globNode: SyncNodeKind<GlobKey, GlobResult> = defineSyncNode({
  name: "glob",
  disposable: true,
  identify: ({ repository, root, packagePath, include, exclude, wanted }) =>
    JSON.stringify([repository, root, packagePath, include, exclude, wanted]),
  equals: sameData,
  compute({ repository, root, packagePath, include, exclude, wanted }, graph) {
    const tree = new SourceTree(graph, repository, root);
    const start = (text: string): GlobState => new GlobState(parseGlobPattern(text));
    const initial = include.map(start);
    const unmatched = new Set<GlobPattern>(initial.map(({ pattern }) => pattern));
    const paths: string[] = [];
    const pending = [{ directory: "", included: initial, excluded: exclude.map(start) }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      for (const { name, type, isLink } of tree.entries(joinPath(packagePath, next.directory))) {
        const included = advance(next.included, name);
        if (included.length === 0) continue;
        const matching = included.filter((state) => state.matches);
        const deeper = type === "file" ? [] : included.filter((state) => state.continues);
        if (matching.length + deeper.length === 0) continue;

        const path = joinPath(next.directory, name);
        const fromRoot = joinPath(packagePath, path);
        const excluded = advance(next.excluded, name);
        const isExcluded = excluded.some((state) => state.matches);
        if (type === "loop" && !isExcluded) throw loopError(tree.absolute(fromRoot));
        const isPruned = type !== "directory" || excluded.some((state) => state.coversSubtree);
        if (isLink && !isPruned && deeper.some((state) => state.isRecursive) && tree.leadsBack(fromRoot)) {
          throw loopError(tree.absolute(fromRoot));
        }
        const isPackage = type === "directory" && tree.isPackage(fromRoot);
        const isWanted = wanted === "packages" ? isPackage : type === "file" || (wanted !== "files" && !isPackage);
        if (isWanted && matching.length > 0) {
          for (const { pattern } of matching) unmatched.delete(pattern);
          if (!isExcluded) paths.push(path);
        }
        if (isPackage || deeper.length === 0) continue;
        // What is excluded unseen gets the benefit of the doubt.
        if (isPruned) for (const { pattern } of deeper) unmatched.delete(pattern);
        else pending.push({ directory: path, included: deeper, excluded });
      }
    }
    return { paths: paths.sort(compareText), unmatched: [...unmatched].map((pattern) => pattern.join("/")) };
  },
});

function advance(states: readonly GlobState[], name: string): GlobState[] {
  const advanced: GlobState[] = [];
  for (const state of states) {
    const next = state.step(name);
    if (next) advanced.push(next);
  }
  return advanced;
}

function loopError(path: string): BuildError {
  return new BuildError("symlink-loop", `glob reached a loop of symbolic links at ${path}`, {
    hint: "remove the link, exclude it from the glob, or list it in .bazelignore",
  });
}
