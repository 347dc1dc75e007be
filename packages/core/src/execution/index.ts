export type { ActionSummary, BuildStatistics, ExecutionEvent, Progress, Reason, SandboxKind } from "./events.ts";
export type {
  Download,
  Executor,
  ExecutorPlugin,
  ExecutorSetup,
  Spawn,
  SpawnContext,
  SpawnOutput,
  SpawnResult,
  Strategy,
} from "./executor.ts";
export {
  type Directory,
  directoryOf,
  type FileEntry,
  type FileState,
  leavesOf,
  type RegularFile,
  type SymbolicLink,
} from "./file-state.ts";
export type { AttemptStatus, TestAttempt, TestEvent, TestRun, TestStatus, TestSummary } from "./testing/results.ts";
