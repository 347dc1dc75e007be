export * from "@buildgraph/core";
export {
  type CompileCommand,
  type CompileCommandsOptions,
  type CompileCommandsResult,
  compileCommands,
} from "@buildgraph/rules-cc";
export { type Defaults, defaults } from "./defaults.ts";
export { type OpenOptions, openWorkspace } from "./open-workspace.ts";
