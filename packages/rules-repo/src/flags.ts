import { resolve } from "node:path";
import { type FlagDefinitions, type Graph, setupOf, workspaceFlag } from "@buildgraph/core";

const DEFAULT_CACHE = "%cache%";

export const FLAGS: FlagDefinitions = {
  distdir: {
    type: "list",
    scope: "workspace",
    aliases: ["experimental_distdir"],
    help: "Directories to look in, by file name and checksum, before downloading",
  },
  repository_cache: {
    type: "string",
    scope: "workspace",
    default: DEFAULT_CACHE,
    aliases: ["experimental_repository_cache"],
    help: "The directory that keeps downloads by checksum; empty for none",
  },
  repository_disable_download: {
    type: "bool",
    scope: "workspace",
    aliases: ["experimental_repository_disable_download"],
    help: "Take downloads only from the repository cache and --distdir",
  },
  http_connector_attempts: {
    type: "int",
    scope: "workspace",
    default: 4,
    help: "How many times to try a URL whose failure may pass",
  },
  registry: {
    type: "list",
    scope: "workspace",
    help: "URLs of module registries, asked in order, in place of the Bazel Central Registry",
  },
  allow_yanked_versions: {
    type: "list",
    scope: "workspace",
    commaSeparated: true,
    help: "Yanked modules that may be used, as NAME@VERSION, or 'all'",
  },
};

/** Where downloads are kept, if anywhere. */
export function cacheDirectoryOf(graph: Graph): string | undefined {
  const { root, cacheDirectory } = setupOf(graph);
  const given = workspaceFlag<string>(graph, "repository_cache");
  if (given === DEFAULT_CACHE) return `${cacheDirectory}/repositories`;
  return given === "" ? undefined : resolve(root, given);
}
