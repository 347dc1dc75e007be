import { pathToFileURL } from "node:url";
import {
  BuildError,
  type Graph,
  type ModuleVersion,
  type PublishedModule,
  setupOf,
  workspaceFlag,
} from "@buildgraph/core";
import { shown } from "../url.ts";
import { readRegistryFile, rememberAbsence } from "./files.ts";

const CENTRAL_REGISTRY = "https://bcr.bazel.build";

/** Finds a module in the first registry that has it. Registries are laid out as the Bazel Central Registry is. */
export async function findModule(graph: Graph, module: ModuleVersion, only?: string): Promise<PublishedModule> {
  const flagged = workspaceFlag<readonly string[]>(graph, "registry");
  const registries = (only ? [only] : flagged.length > 0 ? flagged : [CENTRAL_REGISTRY]).map((given) =>
    addressOf(graph, given),
  );
  for (const [index, registry] of registries.entries()) {
    const url = `${registry}/modules/${module.name}/${module.version}/MODULE.bazel`;
    const text = await readRegistryFile(graph, url);
    if (text === undefined) continue;
    // That an earlier registry lacks the module is remembered only once a later one has supplied it.
    for (const earlier of registries.slice(0, index)) {
      await rememberAbsence(graph, earlier + url.slice(registry.length));
    }
    return {
      url: shown(url),
      text,
      source: async (asker) => (await import("./source.ts")).sourceOf(asker, registry, module),
    };
  }
  const code = workspaceFlag(graph, "fetch") ? "no-such-module" : "fetch-disabled";
  throw new BuildError(code, `no registry has it; looked in ${registries.map(shown).join(", ")}`, {
    transient: registries.some((registry) => !registry.startsWith("file:")),
  });
}

function addressOf(graph: Graph, given: string): string {
  const address = given.replace(/^(file:\/\/)?%workspace%/, () => pathToFileURL(setupOf(graph).root).href);
  if (/^(https?|file):\/\//.test(address)) return address.replace(/\/+$/, "");
  throw new BuildError("invalid-flag", `the registry '${shown(given)}' must start with https://, http:// or file://`);
}
