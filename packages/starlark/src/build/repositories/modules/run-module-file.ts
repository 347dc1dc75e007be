import { resolve } from "node:path";
import {
  defineSyncNode,
  type Graph,
  Label,
  observed,
  PackageId,
  RepositoryMapping,
  type SyncNodeKind,
  setupOf,
  workspaceFlag,
} from "@buildgraph/core";
import { BUILD_DIALECT, fail } from "../../../index.ts";
import { globalsNode } from "../../globals.ts";
import { parseFile } from "../../loading/module-node.ts";
import { runStarlark, starlarkFile } from "../../session.ts";
import { rootFilesNode } from "../root-files.ts";
import { emptyModuleFile, type ModuleFile } from "./module-file.ts";
import { MODULE_FUNCTIONS, ModuleFileScope } from "./module-functions.ts";

const DIALECT = { ...BUILD_DIALECT, name: "MODULE.bazel files", forbidLoad: true };
const PREDECLARED = new Map(MODULE_FUNCTIONS.map((callable) => [callable.name, callable]));

/** Where a MODULE.bazel comes from. */
export interface ModuleText {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** Where `include` looks. A registry's file has no such place. */
  readonly directory?: string;
}

export function runModuleFile(graph: Graph, { path, content, directory }: ModuleText, isRoot: boolean): ModuleFile {
  const context = { packageId: PackageId.of("", ""), mapping: RepositoryMapping.identity };
  const file = starlarkFile(graph, graph.read(globalsNode, null).environment, context);
  const included = new Set<string>();
  const run = (name: string, text: string | Uint8Array): void => {
    const program = parseFile(name, text, DIALECT);
    runStarlark(file, scope, (thread) => thread.execute(program, { predeclared: PREDECLARED, data: file }));
  };
  const scope = new ModuleFileScope(isRoot, (written) => {
    if (directory === undefined) fail("a module from a registry cannot use include()");
    if (!/^\/\/.*\.MODULE\.bazel$/.test(written)) fail("include() takes a label like //package:name.MODULE.bazel");
    const { packageName, name } = Label.parse(written);
    const segment = resolve(directory, packageName, name);
    if (included.has(segment)) fail(`'${written}' has already been included`);
    included.add(segment);
    run(segment, observed.contents(graph, segment) ?? fail(`there is no file ${segment}`));
  });
  run(path, content);
  return scope.module;
}

/** The workspace's own module, which is empty if it has none. Its key is `null`. */
export const rootModuleNode: SyncNodeKind<null, ModuleFile> = defineSyncNode({
  name: "root module",
  compute(_, graph) {
    const { module: path } = graph.read(rootFilesNode, null);
    if (path === undefined) return emptyModuleFile();
    const text = { path, content: observed.contents(graph, path) ?? "", directory: setupOf(graph).root };
    return runModuleFile(graph, text, !workspaceFlag(graph, "ignore_dev_dependency"));
  },
});
