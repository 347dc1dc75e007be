import type { CoverageCollector } from "@buildgraph/core";

/** Reads what programs compiled with `--coverage` write. */
export const GCOV_COLLECTOR: CoverageCollector = {
  paths: { GCOV_PREFIX: "" },
  collect: async (data) => (await import("./gcov.ts")).collectGcov(data),
};
