import {
  BuildError,
  completeAttributes,
  type Graph,
  PackageId,
  repositoryMappingNode,
  setupOf,
  spellingHint,
} from "@buildgraph/core";
import { at } from "../declarations.ts";
import type { ModuleExtension } from "../definitions.ts";
import { type ExtensionUsers, Tag } from "../fetching/extension-context.ts";
import type { ModuleFile } from "./module-file.ts";
import type { ResolvedUsage } from "./module-mapping.ts";

/** One use of an extension, and the module that makes it. */
export interface Use extends ResolvedUsage {
  readonly repository: string;
  readonly module: ModuleFile;
}

/** Checks the tags of every use against the extension's classes. */
export async function usersOf(
  graph: Graph,
  { tagClasses }: ModuleExtension,
  uses: readonly Use[],
): Promise<ExtensionUsers> {
  const modules = new Map<string, ExtensionUsers["modules"][number] & { tags: Record<string, Tag[]> }>();
  for (const { repository, module, usage, file } of uses) {
    const context = {
      packageId: PackageId.of(repository, ""),
      mapping: await graph.get(repositoryMappingNode, repository),
    };
    const user = modules.get(repository) ?? {
      name: module.name,
      version: module.version,
      is_root: repository === "",
      tags: Object.fromEntries(Array.from(tagClasses.keys(), (name): [string, Tag[]] => [name, []])),
    };
    modules.set(repository, user);
    // A stand-in declares only the tags that it reads.
    const isStandIn = setupOf(graph).catalogue.standIns.has(file.repository);
    for (const { tagClass, given, location } of usage.tags) {
      const attrs = tagClasses.get(tagClass)?.attrs;
      if (!attrs && isStandIn) continue;
      at(location, () => {
        if (!attrs) {
          const hint = spellingHint(tagClass, tagClasses.keys());
          throw new BuildError("invalid-module", `the extension ${usage.name} has no tag class '${tagClass}'`, {
            hint,
          });
        }
        const read = Object.entries(given).filter(([name]) => !isStandIn || Object.hasOwn(attrs, name));
        const values = completeAttributes(
          `the tag ${usage.name}.${tagClass}`,
          attrs,
          Object.fromEntries(read),
          context,
        );
        user.tags[tagClass]?.push(new Tag(values, usage.isDev));
      });
    }
  }
  return {
    modules: [...modules.values()],
    root_module_has_non_dev_dependency: uses.some(({ repository, usage }) => repository === "" && !usage.isDev),
    is_isolated: uses.some(({ usage }) => usage.isIsolated),
  };
}
