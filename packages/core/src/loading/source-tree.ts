import { BuildError } from "../diagnostic/diagnostic.ts";
import type { DirectoryEntry } from "../files/file-system.ts";
import { observed } from "../files/observer.ts";
import { sameData } from "../graph/equality.ts";
import { defineSyncNode, type Graph, type SyncNodeKind } from "../graph/node-kind.ts";
import { joinPath } from "../label/label.ts";
import { repositoryPrefix } from "../label/repository-mapping.ts";
import { GlobState, parseGlobPattern } from "./glob-pattern.ts";
import { setupOf, workspaceFlag } from "./setup.ts";

/** A name in a directory, with links followed. Dangling links are left out. */
export interface TreeEntry {
  readonly name: string;
  readonly type: "file" | "directory" | "loop";
  readonly isLink: boolean;
}

/** The directories that the `.bazelignore` of a repository lists, by the repository's directory. */
const ignoredNode: SyncNodeKind<string, readonly string[]> = defineSyncNode({
  name: "ignored directories",
  equals: sameData,
  compute(root, graph) {
    const file = `${root}/.bazelignore`;
    const bytes = observed.contents(graph, file) ?? new Uint8Array();
    const refuse = (message: string, line: number): never => {
      throw new BuildError("invalid-bazelignore", message, { location: { file, line, column: 1 } });
    };
    if (bytes.includes(0)) refuse("the file is UTF-16 or binary; save it as UTF-8", 1);
    return new TextDecoder()
      .decode(bytes)
      .split(/\r\n?|\n/)
      .flatMap((line, index) => {
        const path = line.trim();
        if (path === "" || path.startsWith("#")) return [];
        if (path.includes("\ufffd")) refuse("this line is not UTF-8; save the file as UTF-8", index + 1);
        if (path.startsWith("/")) refuse(`'${path}' is absolute; list paths from the workspace's root`, index + 1);
        return path
          .split(/[/\\]/)
          .filter((segment) => segment !== "" && segment !== ".")
          .join("/");
      });
  },
});

/** One repository's directories, as packages and globs see them. Paths are relative to its root. */
export class SourceTree {
  readonly repository: string;
  readonly root: string;
  readonly #graph: Graph;
  readonly #ignored: readonly string[];
  readonly #ignoredPatterns: readonly GlobState[];

  constructor(graph: Graph, repository: string, root: string) {
    this.#graph = graph;
    this.repository = repository;
    this.root = root;
    this.#ignored = graph.read(ignoredNode, root);
    const patterns = setupOf(graph).loader.repositories?.ignoredDirectories?.(root, graph) ?? [];
    this.#ignoredPatterns = patterns.map((pattern) => new GlobState(parseGlobPattern(`${pattern}/**`)));
  }

  absolute(path: string): string {
    return joinPath(this.root, path);
  }

  isIgnored(path: string): boolean {
    if (this.#ignored.length + this.#ignoredPatterns.length === 0) return false;
    const matches = (start: GlobState): boolean | undefined =>
      path.split("/").reduce<GlobState | undefined>((state, name) => state?.step(name), start)?.matches;
    return (
      this.#ignored.some((ignored) => path === ignored || path.startsWith(`${ignored}/`)) ||
      (path !== "" && this.#ignoredPatterns.some(matches))
    );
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
    const listing = observed.listing(this.#graph, this.absolute(path));
    for (const { name, type } of isWanted ? listing.filter(isWanted) : listing) {
      const target = type === "symlink" ? observed.fileType(this.#graph, this.absolute(joinPath(path, name))) : type;
      if (
        target !== "missing" &&
        target !== "other" &&
        !(this.#ignored.length > 0 && this.isIgnored(joinPath(path, name)))
      ) {
        entries.push({ name, type: target, isLink: type === "symlink" });
      }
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
