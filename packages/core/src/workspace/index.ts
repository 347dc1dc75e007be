export type {
  AffectedOptions,
  AffectedResult,
  Change,
  ChangeOptions,
  OwnersResult,
  TargetHashesResult,
} from "./affected-result.ts";
export type { AnalysisResult, AnalyzeOptions } from "./analyze.ts";
export type { BuildOptions, BuildResult, BuiltTarget, Runnable } from "./build-result.ts";
export type { CleanOptions } from "./clean.ts";
export type { WorkspaceEvent } from "./events.ts";
export type { FetchOptions, FetchResult } from "./fetch.ts";
export { findWorkspaceRoot } from "./find-root.ts";
export type { InfoResult, WorkspacePaths } from "./info.ts";
export type { LoadResult } from "./load.ts";
export type { RequestOptions, WorkspaceOptions } from "./options.ts";
export { outputsOf } from "./plan-build.ts";
export type { ActionQueryOptions, ActionQueryResult, QueryOptions, QueryResult } from "./query-result.ts";
export type { Result } from "./request.ts";
export { flagDefinitions } from "./state.ts";
export type { TestOptions, TestResult } from "./test-result.ts";
export { commandLineUses } from "./top-level-configuration.ts";
export type { Watch, WatchEvent, WatchOptions } from "./watch.ts";
export { openWorkspace, type Workspace } from "./workspace.ts";
