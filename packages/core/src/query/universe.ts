import type { BuildError } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import type { Label, LabelContext } from "../label/label.ts";
import type { Target } from "../loading/target.ts";

/** Which edges a query follows. Each kind is followed unless it is turned off. */
export interface EdgeOptions {
  /** Dependencies that no BUILD file names: defaults of attributes, toolchain types, and the tools of aspects. */
  readonly implicitDeps?: boolean | undefined;
  /** Dependencies that are built to run during the build. */
  readonly toolDeps?: boolean | undefined;
  /** The package groups in `visibility`. */
  readonly nodepDeps?: boolean | undefined;
}

/** What a query runs against. */
export interface QueryHost {
  readonly graph: Graph;
  readonly context: LabelContext;
  readonly options: EdgeOptions & { readonly universeScope?: readonly string[] | undefined };
  /** Throws the error, unless the query is to keep going. */
  fail(error: BuildError): void;
}

/** The graph that a query ranges over: declared targets, or configured ones. Nodes are compared by identity. */
export interface Universe<Node> {
  readonly host: QueryHost;
  targetOf(node: Node): Target;
  expand(pattern: string): Promise<readonly Node[]>;
  /** The direct dependencies of each node, loaded together. */
  dependenciesOf(nodes: readonly Node[]): Promise<(readonly Node[])[]>;
  /** What some labels mean when `from` mentions them. */
  resolve(from: Node, labels: readonly Label[]): Promise<readonly Node[]>;
  /** The edges among these nodes. It loads no package, and what it returns outlives the query. */
  edgesWithin(nodes: ReadonlySet<Node>): Promise<(node: Node) => readonly Node[]>;
}
