export * from "@buildgraph/core";
export { type Defaults, defaults } from "./defaults.ts";
export { type OpenOptions, openWorkspace } from "./open-workspace.ts";
