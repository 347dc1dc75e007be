import { defineNode, type NodeKind, sameData } from "@buildgraph/core";
import { rootFilesNode } from "../root-files.ts";
import { moduleOf } from "./module-graph.ts";
import { parseCanonicalName } from "./names.ts";

/** What `module_name()` and `module_version()` return. */
export interface ModuleIdentity {
  readonly name: string;
  readonly version: string;
}

/** The module that a repository is, or whose extension made it, by canonical name. One from WORKSPACE has none. */
export const moduleIdentityNode: NodeKind<string, ModuleIdentity | null> = defineNode({
  name: "module identity",
  describe: (repository) => `the module of @${repository}`,
  equals: sameData,
  async compute(repository, graph): Promise<ModuleIdentity | null> {
    const parsed = parseCanonicalName(repository);
    if (parsed.kind === "rule") return graph.get(moduleIdentityNode, parsed.owner);
    if (parsed.kind === "extension") return graph.get(moduleIdentityNode, parsed.prefix.replace(/\+[^+]*$/, ""));
    if (repository === "" ? !graph.read(rootFilesNode, null).module : parsed.kind === "workspace") return null;
    const { name, version } = (await moduleOf(graph, repository)).file;
    return { name, version };
  },
});
