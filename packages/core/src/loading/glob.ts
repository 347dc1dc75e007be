import { compact, mapList, NONE } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { DirectoryEntry } from "../files/file-system.ts";
import { sameData } from "../graph/equality.ts";
import { defineSyncNode, type SyncNodeKind } from "../graph/node-kind.ts";
import { compareText, joinPath } from "../label/label.ts";
import { type GlobPattern, GlobState, parseGlobPattern } from "./glob-pattern.ts";
import { SourceTree, type TreeEntry } from "./source-tree.ts";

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
  compute: (key, graph) => new Walk(key, new SourceTree(graph, key.repository, key.root)).run(),
});

/** A directory to visit, and how far each pattern has come on the way to it. */
interface Visit {
  readonly directory: string;
  readonly included: readonly GlobState[];
  readonly excluded: readonly GlobState[];
}

class Walk {
  readonly #key: GlobKey;
  readonly #tree: SourceTree;
  readonly #pending: Visit[];
  readonly #unmatched: Set<GlobPattern>;
  readonly #paths: string[] = [];

  constructor(key: GlobKey, tree: SourceTree) {
    const included = mapList(key.include, start);
    this.#key = key;
    this.#tree = tree;
    this.#pending = [{ directory: "", included, excluded: mapList(key.exclude, start) }];
    this.#unmatched = new Set(mapList(included, ({ pattern }) => pattern));
  }

  run(): GlobResult {
    for (let visit = this.#pending.pop(); visit; visit = this.#pending.pop()) {
      const { directory, included } = visit;
      const isWanted = ({ name }: DirectoryEntry): boolean => admitsAny(included, name);
      for (const entry of this.#tree.entries(joinPath(this.#key.packagePath, directory), isWanted)) {
        if (entry.type === "file") this.#takeFile(visit, entry.name);
        else this.#takeDirectory(visit, entry);
      }
    }
    return {
      paths: compact(this.#paths.sort(compareText)),
      unmatched: this.#unmatched.size === 0 ? NONE : Array.from(this.#unmatched, (pattern) => pattern.join("/")),
    };
  }

  #takeFile({ directory, included, excluded }: Visit, name: string): void {
    if (this.#key.wanted === "packages") return;
    let isIncluded = false;
    for (const state of included) {
      if (!state.endsWith(name)) continue;
      isIncluded = true;
      this.#unmatched.delete(state.pattern);
    }
    if (isIncluded && !excluded.some((state) => state.endsWith(name))) this.#paths.push(joinPath(directory, name));
  }

  #takeDirectory(visit: Visit, { name, type, isLink }: TreeEntry): void {
    const { packagePath, wanted } = this.#key;
    const tree = this.#tree;
    const included = advance(visit.included, name);
    const matching = included.filter((state) => state.matches);
    const deeper = included.filter((state) => state.continues);
    if (matching.length + deeper.length === 0) return;

    const path = joinPath(visit.directory, name);
    const fromRoot = joinPath(packagePath, path);
    const excluded = advance(visit.excluded, name);
    const isExcluded = excluded.some((state) => state.matches);
    if (type === "loop" && !isExcluded) throw loopError(tree.absolute(fromRoot));
    const isPruned = type !== "directory" || excluded.some((state) => state.coversSubtree);
    if (isLink && !isPruned && deeper.some((state) => state.isRecursive) && tree.leadsBack(fromRoot)) {
      throw loopError(tree.absolute(fromRoot));
    }
    const isPackage = type === "directory" && tree.isPackage(fromRoot);
    const isWanted = wanted === "packages" ? isPackage : wanted !== "files" && !isPackage;
    if (isWanted && matching.length > 0) {
      for (const { pattern } of matching) this.#unmatched.delete(pattern);
      if (!isExcluded) this.#paths.push(path);
    }
    if (isPackage || deeper.length === 0) return;
    // What is excluded unseen gets the benefit of the doubt.
    if (isPruned) for (const { pattern } of deeper) this.#unmatched.delete(pattern);
    else this.#pending.push({ directory: path, included: deeper, excluded });
  }
}

function start(text: string): GlobState {
  return new GlobState(parseGlobPattern(text));
}

function admitsAny(states: readonly GlobState[], name: string): boolean {
  for (const state of states) if (state.admits(name)) return true;
  return false;
}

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
