import { BuildError } from "../diagnostic/diagnostic.ts";
import type { BuildOptions, BuildResult } from "./build-result.ts";
import type { Request, Result } from "./request.ts";

export type Built = Omit<BuildResult, keyof Result>;

export const NOTHING_BUILT: Built = {
  targets: [],
  skipped: [],
  binDirectory: "",
  statistics: { total: 0, upToDate: 0, ran: 0, cached: 0, runners: {}, criticalPathMs: 0 },
};

export async function build(_request: Request, _patterns: readonly string[], _options: BuildOptions): Promise<Built> {
  throw new BuildError("unsupported", "build is not supported yet");
}
