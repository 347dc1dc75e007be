import type { RepositoryTools } from "@buildgraph/core";

/** Each tool is loaded when first used, since most builds need none. */
export const TOOLS: RepositoryTools = {
  download: async (graph, request) => (await import("./download/download.ts")).download(graph, request),
  extract: async (graph, request) => (await import("./archive/extract.ts")).extract(graph, request),
  patch: async (file, directory, strip, only) => (await import("./patch/apply.ts")).patch(file, directory, strip, only),
  findModule: async (graph, module, registry) =>
    (await import("./registry/client.ts")).findModule(graph, module, registry),
};
