/**
 * Bazel's files, as a loader for `@buildgraph/core`.
 * @module
 */

export { starlarkLoader } from "./loader.ts";
export { type TargetFormatter, targetFormatter } from "./target-formatter.ts";
