import { applyAspects } from "../analysis/aspect-node.ts";
import type { ConfiguredTarget } from "../analysis/configured-target.ts";
import { configuredTargetNode } from "../analysis/configured-target-node.ts";
import { asBuildError } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import { compareText, Label } from "../label/label.ts";
import type { Target } from "../loading/target.ts";
import { AQUERY_FUNCTIONS, splitActionFilters } from "../query/action-filters.ts";
import { type ConfiguredNode, ConfiguredUniverse, CQUERY_FUNCTIONS } from "../query/configured-universe.ts";
import { DeclaredUniverse } from "../query/declared-universe.ts";
import { evaluateQuery } from "../query/evaluation.ts";
import { QUERY_FUNCTIONS } from "../query/package-functions.ts";
import type { QueryGraph } from "../query/query-graph.ts";
import { type Expression, parseQuery, patternsIn } from "../query/syntax.ts";
import type { QueryHost } from "../query/universe.ts";
import { requestedAspects } from "./analyze.ts";
import type { ActionQueryOptions, ActionQueryResult, QueryOptions } from "./query-result.ts";
import type { Request, Result } from "./request.ts";
import { topLevelConfiguration } from "./top-level-configuration.ts";

export function query(request: Request, text: string, options: QueryOptions): Promise<QueryGraph<Target>> {
  const expression = parseQuery(text, QUERY_FUNCTIONS);
  return request.inGraph(async (graph) => {
    const universe = new DeclaredUniverse(await queryHost(request, graph, options));
    const found = await evaluateQuery(expression, universe, QUERY_FUNCTIONS);
    const targets = inOrder(expression, found, (left, right) => Label.compare(left.label, right.label));
    return { targets, dependenciesOf: await universe.edgesWithin(found) };
  });
}

export function cquery(request: Request, text: string, options: QueryOptions): Promise<QueryGraph<ConfiguredNode>> {
  const expression = parseQuery(text, CQUERY_FUNCTIONS);
  return request.inGraph(async (graph) => {
    const universe = await analyzeUniverse(request, graph, expression, options);
    const found = await evaluateQuery(expression, universe, CQUERY_FUNCTIONS);
    return { targets: inOrder(expression, found, compareNodes), dependenciesOf: await universe.edgesWithin(found) };
  });
}

export function aquery(
  request: Request,
  text: string,
  options: ActionQueryOptions,
): Promise<Omit<ActionQueryResult, keyof Result>> {
  const { targets: expression, passes } = splitActionFilters(parseQuery(text, AQUERY_FUNCTIONS));
  return request.inGraph(async (graph) => {
    const universe = await analyzeUniverse(request, graph, expression, options);
    const nodes = inOrder(expression, await evaluateQuery(expression, universe, AQUERY_FUNCTIONS), compareNodes);
    const owners = nodes.flatMap((node) => [
      node.configured,
      ...(options.includeAspects === false ? [] : universe.aspectsOn(node)),
    ]);
    const configurations = owners.flatMap(({ configuration }) => configuration ?? []);
    return {
      actions: owners.flatMap(({ actions }) => actions.filter(passes)),
      configurations: new Map(configurations.map((configuration) => [configuration.checksum, configuration])),
    };
  });
}

/** Lets a query run in a call's graph, and report to the call. */
export async function queryHost(request: Request, graph: Graph, options: QueryHost["options"]): Promise<QueryHost> {
  return {
    graph,
    options,
    context: await request.labelContext(graph),
    fail(error) {
      if (!request.flags.bool("keep_going")) throw error;
      request.fail(error);
    },
  };
}

async function analyzeUniverse(
  request: Request,
  graph: Graph,
  expression: Expression,
  options: QueryOptions,
): Promise<ConfiguredUniverse> {
  const declared = new DeclaredUniverse(await queryHost(request, graph, options));
  const configuration = await topLevelConfiguration(request, graph);
  const wanted = await declared.select(options.universeScope ?? patternsIn(expression));
  const keys = Array.from(wanted, ({ label }) => configuration.key(label));
  const roots = (await graph.settleAll(configuredTargetNode, keys)).flatMap((outcome) => {
    if (!outcome.ok) declared.host.fail(asBuildError(outcome.error));
    return outcome.ok ? [outcome.value] : [];
  });
  const aspects: ConfiguredTarget[] = [];
  await applyAspects(graph, roots, await requestedAspects(request, graph, []), aspects);
  return new ConfiguredUniverse(declared, configuration, roots, aspects);
}

function inOrder<Node>(query: Expression, nodes: Iterable<Node>, compare: (left: Node, right: Node) => number): Node[] {
  return query.kind === "call" && query.name === "somepath" ? [...nodes] : [...nodes].sort(compare);
}

function compareNodes(left: ConfiguredNode, right: ConfiguredNode): number {
  return (
    Label.compare(left.target.label, right.target.label) ||
    compareText(left.configuration?.mnemonic ?? "", right.configuration?.mnemonic ?? "")
  );
}
