import type { Action } from "../analysis/action.ts";
import type { Configuration } from "../analysis/configuration.ts";
import type { QueryGraph } from "../query/query-graph.ts";
import type { EdgeOptions } from "../query/universe.ts";
import { REQUEST_OPTIONS, type RequestOptions } from "./options.ts";
import type { Result } from "./request.ts";

/** Options of `query` and `cquery`. */
export interface QueryOptions extends RequestOptions, EdgeOptions {
  /**
   * Target patterns. For `query`, where `allrdeps` and `rbuildfiles` look: by default, everywhere. For the
   * others, what is analysed: by default, the patterns in the query.
   */
  readonly universeScope?: readonly string[] | undefined;
}

/**
 * What `query` and `cquery` return. Targets are sorted by label, except that a `somepath` is in its own order.
 * Under `keep_going`, a result that is not `ok` has what could be found.
 */
export interface QueryResult<Node> extends Result, QueryGraph<Node> {}

/** Options of `aquery`. */
export interface ActionQueryOptions extends QueryOptions {
  /** Whether to list the actions of aspects on the targets too. By default, yes. */
  readonly includeAspects?: boolean | undefined;
}

/** What `aquery` returns. */
export interface ActionQueryResult extends Result {
  readonly actions: readonly Action[];
  /** The configurations of the actions' owners, by checksum. */
  readonly configurations: ReadonlyMap<string, Configuration>;
}

export const QUERY_OPTIONS: readonly (keyof QueryOptions)[] = [
  ...REQUEST_OPTIONS,
  "implicitDeps",
  "toolDeps",
  "nodepDeps",
  "universeScope",
];

export const NO_ANSWER = { targets: [], dependenciesOf: (): never[] => [] } as const;
