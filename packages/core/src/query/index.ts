export type { AffectedTarget, ChangeKind, TargetChange } from "./affected.ts";
export { queriedAttribute, visibilityLabels } from "./attributes.ts";
export type { ConfiguredNode } from "./configured-universe.ts";
export { type QueryGraph, ranksOf, topologicalOrder } from "./query-graph.ts";
export type { EdgeOptions } from "./universe.ts";
