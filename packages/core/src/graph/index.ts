export { CycleError, type CycleMember } from "./cycle.ts";
export { sameData } from "./equality.ts";
export { type EvaluationOptions, Evaluator } from "./evaluator.ts";
export {
  defineNode,
  defineSyncNode,
  type Graph,
  type MaybePromise,
  type NodeKind,
  type Outcome,
  type Service,
  type SyncNodeKind,
} from "./node-kind.ts";
