import {
  BuildError,
  defineNode,
  type Graph,
  Label,
  type NodeKind,
  PackageId,
  RepositoryMapping,
  setupOf,
} from "@buildgraph/core";
import { at } from "../declarations.ts";
import type { Dependency, ExtensionUsage, ModuleFile } from "./module-file.ts";
import { moduleGraphNode, moduleOf } from "./module-graph.ts";
import { overrideOf } from "./module-source.ts";
import { moduleRepository, REPO_RULES } from "./names.ts";
import { rootModuleNode } from "./run-module-file.ts";

/** A use of an extension, with its file's label resolved. */
export interface ResolvedUsage {
  readonly usage: ExtensionUsage;
  readonly file: Label;
  /** What the canonical names of its repositories start with. */
  readonly prefix: string;
}

/** The repositories that a module can name. */
export interface ModuleNames {
  /** Canonical names by apparent name. */
  readonly names: ReadonlyMap<string, string>;
  readonly usages: readonly ResolvedUsage[];
}

/** By the module's canonical name. It needs no other module, unless several versions of one may coexist. */
export const moduleNamesNode: NodeKind<string, ModuleNames> = defineNode({
  name: "module names",
  describe: (canonical) => `the repository names of @@${canonical}`,
  async compute(canonical, graph) {
    const { standIns } = setupOf(graph).catalogue;
    const { file: module } = await moduleOf(graph, canonical);
    const names = new Map(Array.from(standIns, (name) => [name, name]));
    if (module.repositoryName) names.set(module.repositoryName, canonical);
    for (const dependency of module.dependencies) {
      if (dependency.repositoryName)
        names.set(dependency.repositoryName, await repositoryOf(graph, canonical, dependency));
    }
    const usages = resolveUsages(module, canonical, new Map(names));
    for (const name of module.ruleUsages.keys())
      if (!standIns.has(name)) names.set(name, `${canonical}+${REPO_RULES}+${name}`);
    for (const { usage, prefix } of usages) {
      for (const [ours, theirs] of usage.imports)
        names.set(ours, standIns.has(theirs) ? theirs : `${prefix}+${theirs}`);
    }
    const root = canonical === "" ? { names, usages } : await graph.get(moduleNamesNode, "");
    const replacements = replacementsOf(root);
    return { names: new Map(Array.from(names, ([ours, name]) => [ours, replacements.get(name) ?? name])), usages };
  },
});

async function repositoryOf(graph: Graph, user: string, dependency: Dependency): Promise<string> {
  const { name } = dependency;
  if (name === graph.read(rootModuleNode, null).name) return "";
  if (setupOf(graph).catalogue.standIns.has(name)) return name;
  if (overrideOf(graph, name)?.kind !== "multiple") return moduleRepository(name);
  return (await graph.get(moduleGraphNode, null)).get(user)?.dependencies.get(dependency) ?? moduleRepository(name);
}

function resolveUsages(module: ModuleFile, canonical: string, names: ReadonlyMap<string, string>): ResolvedUsage[] {
  const context = { packageId: PackageId.of(canonical, ""), mapping: new RepositoryMapping(names, canonical) };
  return module.usages.map((usage, index) => {
    const file = at(usage.location, () => Label.parse(usage.file, context));
    const name = usage.isIsolated ? `_${usage.name}.${module.name}.${index}` : usage.name;
    return { usage, file, prefix: `${file.repository}+${name}` };
  });
}

/** What the root module puts in the place of extensions' repositories, or among them, by canonical name. */
export function replacementsOf({ names, usages }: ModuleNames): Map<string, string> {
  const entries = usages.flatMap(({ usage, prefix }) =>
    Array.from(usage.replacements, ([theirs, ours]): [string, string] => {
      const replacement = names.get(ours);
      if (replacement !== undefined) return [`${prefix}+${theirs}`, replacement];
      throw new BuildError(
        "no-such-repository",
        `the root module has no repository '${ours}' to give to the extension ${usage.name}`,
        {
          location: usage.location,
        },
      );
    }),
  );
  return new Map(entries);
}
