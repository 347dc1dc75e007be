export type { AnalysisResult, AnalyzeOptions } from "./analyze.ts";
export type { WorkspaceEvent } from "./events.ts";
export { findWorkspaceRoot } from "./find-root.ts";
export type { LoadResult } from "./load.ts";
export type { RequestOptions, WorkspaceOptions } from "./options.ts";
export type { Result } from "./request.ts";
export { flagDefinitions } from "./state.ts";
export { commandLineUses } from "./top-level-configuration.ts";
export { openWorkspace, type Workspace } from "./workspace.ts";
