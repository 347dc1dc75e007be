import { type DirectoryEntry, isWithin } from "../files/file-system.ts";
import { observed } from "../files/observer.ts";
import { sameData } from "../graph/equality.ts";
import { defineSyncNode, type Graph, type SyncNodeKind } from "../graph/node-kind.ts";
import { joinPath } from "../label/label.ts";
import { repositoryPrefix } from "../label/repository-mapping.ts";
import { parseBazelignore } from "./bazelignore.ts";
import { type GlobPattern, GlobState, parseGlobPattern } from "./glob-pattern.ts";
import { setupOf, workspaceFlag } from "./setup.ts";

/** A name in a directory, with links followed. Dangling links are left out. */
export interface TreeEntry {
  readonly name: string;
  readonly type: "file" | "directory" | "loop";
  readonly isLink: boolean;
}

/** The directories of a repository that are none of the build's business. */
interface Ignored {
  /** From `.bazelignore`. */
  readonly paths: readonly string[];
  /** From the loader, each ending in `**`. */
  readonly patterns: readonly GlobPattern[];
}

/** By the repository's directory. */
const ignoredNode: SyncNodeKind<string, Ignored> = defineSyncNode({
  name: "ignored directories",
  equals: sameData,
  compute(root, graph) {
    const file = `${root}/.bazelignore`;
    const paths = parseBazelignore(file, observed.contents(graph, file) ?? new Uint8Array());
    const patterns = setupOf(graph).loader.repositories?.ignoredDirectories?.(root, graph) ?? [];
    return { paths, patterns: patterns.map((pattern) => parseGlobPattern(`${pattern}/**`)) };
  },
});

/** One repository's directories, as packages and globs see them. Paths are relative to its root. */
export class SourceTree {
  readonly repository: string;
  readonly root: string;
  readonly #graph: Graph;
  readonly #ignored: Ignored;

  constructor(graph: Graph, repository: string, root: string) {
    this.#graph = graph;
    this.repository = repository;
    this.root = root;
    this.#ignored = graph.read(ignoredNode, root);
  }

  absolute(path: string): string {
    return joinPath(this.root, path);
  }

  isIgnored(path: string): boolean {
    const { paths, patterns } = this.#ignored;
    if (paths.length + patterns.length === 0) return false;
    const matches = (pattern: GlobPattern): boolean | undefined =>
      path.split("/").reduce<GlobState | undefined>((state, name) => state?.step(name), new GlobState(pattern))
        ?.matches;
    return paths.some((ignored) => isWithin(path, ignored)) || (path !== "" && patterns.some(matches));
  }

  /** The absolute path of the BUILD file that makes this directory a package. */
  buildFile(path: string): string | undefined {
    const graph = this.#graph;
    if (this.isIgnored(path)) return undefined;
    const deleted = workspaceFlag<readonly string[]>(graph, "deleted_packages");
    for (const entry of deleted) {
      if ((entry.includes("//") ? entry : `//${entry}`) === `${repositoryPrefix(this.repository)}//${path}`)
        return undefined;
    }
    for (const name of setupOf(graph).loader.buildFileNames) {
      const file = this.absolute(joinPath(path, name));
      if (observed.fileType(graph, file) === "file") return file;
    }
    return undefined;
  }

  isPackage(path: string): boolean {
    const declared = this.repository === "" && setupOf(this.#graph).loader.packagesWithoutFiles?.includes(path);
    return declared || this.buildFile(path) !== undefined;
  }

  /** The entries of a directory. `isWanted` spares a look at the others, and a dependency on where they lead. */
  entries(path: string, isWanted?: (entry: DirectoryEntry) => boolean): TreeEntry[] {
    const entries: TreeEntry[] = [];
    for (const entry of observed.listing(this.#graph, this.absolute(path))) {
      if (isWanted && !isWanted(entry)) continue;
      const { name } = entry;
      const isLink = entry.type === "symlink";
      const inner = joinPath(path, name);
      const type = entry.type === "symlink" ? observed.fileType(this.#graph, this.absolute(inner)) : entry.type;
      if (type !== "missing" && type !== "other" && !this.isIgnored(inner)) entries.push({ name, type, isLink });
    }
    return entries;
  }

  /** Whether the link at `path` leads to a directory that a walk passes through on the way to it. */
  leadsBack(path: string): boolean {
    const target = `${observed.realPath(this.#graph, this.absolute(path))}/`.replace(/^\/\/$/, "/");
    const segments = path.split("/");
    return segments.some((_, depth) => {
      const ancestor = observed.realPath(this.#graph, this.absolute(segments.slice(0, depth).join("/")));
      return `${ancestor}/`.startsWith(target);
    });
  }
}
