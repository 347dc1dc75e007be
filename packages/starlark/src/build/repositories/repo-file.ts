import { defineSyncNode, observed, PackageId, RepositoryMapping, type SyncNodeKind, sameData } from "@buildgraph/core";
import { BUILD_DIALECT, fail, hostFunction, type Value } from "../../index.ts";
import { builtin, byName, plain, texts } from "../arguments.ts";
import { globalsNode } from "../globals.ts";
import { parseFile } from "../loading/module-node.ts";
import { runStarlark, starlarkFile } from "../session.ts";

/** What a repository's REPO.bazel says. */
export interface RepoFile {
  /** Arguments of `package()` for every package. */
  readonly defaults: Readonly<Record<string, Value>> | undefined;
  readonly ignored: readonly string[] | undefined;
}

const DIALECT = { ...BUILD_DIALECT, name: "REPO.bazel files", forbidLoad: true };

/** By the repository's directory. */
export const repoFileNode: SyncNodeKind<string, RepoFile> = defineSyncNode({
  name: "REPO.bazel",
  equals: sameData,
  compute(root, graph) {
    let defaults: RepoFile["defaults"];
    let ignored: RepoFile["ignored"];
    const path = `${root}/REPO.bazel`;
    const bytes = observed.contents(graph, path);
    if (!bytes) return { defaults, ignored };
    const functions = byName(
      hostFunction("repo", "**defaults", (thread, named: Map<string, Value>) => {
        if (defaults) fail("repo() may be called only once");
        defaults = Object.fromEntries(Array.from(named, ([name, value]) => [name, plain(thread, value)]));
      }),
      builtin("ignore_directories", "dirs", (args) => {
        if (ignored) fail("ignore_directories() may be called only once");
        ignored = args.required("dirs", texts);
      }),
    );
    const program = parseFile(path, bytes, DIALECT);
    // Its labels stay strings, to be read in each package.
    const context = { packageId: PackageId.of("", ""), mapping: RepositoryMapping.identity };
    const file = starlarkFile(graph, graph.read(globalsNode, null).environment, context);
    runStarlark(file, undefined, (thread) =>
      thread.execute(program, { predeclared: new Map(Object.entries(functions)), data: file }),
    );
    return { defaults, ignored };
  },
});
