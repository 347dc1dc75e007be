export * from "./analysis/index.ts";
export { Depset, type DepsetOptions, type DepsetOrder, depset, isDepsetOf } from "./depset/depset.ts";
export { type DepsetMemo, foldDepset } from "./depset/fold.ts";
export {
  BuildError,
  type Diagnostic,
  type DiagnosticDetails,
  formatDiagnostic,
  formatLocation,
  type Location,
  type StackFrame,
} from "./diagnostic/diagnostic.ts";
export { spellingHint } from "./diagnostic/spelling.ts";
export * from "./execution/index.ts";
export * from "./files/index.ts";
export * from "./graph/index.ts";
export { Label, type LabelContext, PackageId } from "./label/label.ts";
export { RepositoryMapping } from "./label/repository-mapping.ts";
export { parseTargetPattern, type TargetPattern } from "./label/target-pattern.ts";
export * from "./loading/index.ts";
export * from "./query/index.ts";
export * from "./workspace/index.ts";
export { refuseUnknownOptions } from "./workspace/options.ts";
