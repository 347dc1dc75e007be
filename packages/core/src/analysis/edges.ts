import { mapList, NONE } from "../depset/lists.ts";
import { type MaybePromise, whenKnown } from "../graph/node-kind.ts";
import type { Label } from "../label/label.ts";
import { ComputedDefault } from "../loading/attribute-schema.ts";
import { labelsIn } from "../loading/attribute-value.ts";
import { type AspectUse, distinctUses, spreadsAlong, useAspects } from "./aspect.ts";
import { applyAspects } from "./aspect-node.ts";
import type { Attribute } from "./attribute.ts";
import { layoutOf, type Schemas, type Values, withDefaults } from "./attribute-layout.ts";
import type { Configuration, ConfiguredKey } from "./configuration.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import { analyzeDependencies, sourceFileTarget } from "./dependencies.ts";
import type { Subject } from "./rule-context.ts";
import { applyTransition } from "./transition.ts";

/** One attribute's labels in one configuration. */
export interface Edge {
  readonly name: string;
  readonly attribute: Attribute;
  readonly branch: string | null;
  readonly configuration: Configuration;
  readonly labels: readonly Label[];
  targets: readonly ConfiguredTarget[];
}

/** Analysed dependencies that have not been checked yet: a target with an incompatible one is skipped, not refused. */
export interface Gathered {
  readonly edges: readonly Edge[];
  /** Every node that was used, aspects included. */
  readonly used: ConfiguredTarget[];
}

/** Analyses the dependencies of every attribute, each in its configuration, and applies aspects to them. */
export function gatherDependencies(
  subject: Subject,
  schemas: Schemas,
  values: Values,
  spreading: readonly AspectUse[] = NONE,
): MaybePromise<Gathered> {
  const edges = edgesOf(subject, schemas, values);
  const isPlain = spreading.length === 0 && edges.every(({ attribute }) => isPlainAttribute(attribute));
  return isPlain ? analyzeEdges(subject, schemas, edges) : gatherInSteps(subject, schemas, values, edges, spreading);
}

function isPlainAttribute({ cfg, aspects }: Attribute): boolean {
  return typeof cfg === "string" && aspects.length === 0;
}

/** An edge for each attribute that has labels, before any transition. */
function edgesOf({ target, configuration }: Subject, schemas: Schemas, values: Values): Edge[] {
  const edges: Edge[] = [];
  for (const { name, attribute } of layoutOf(schemas).dependencies) {
    const late =
      attribute.lateBound && !target.attributes.has(name) ? attribute.lateBound(configuration, target) : undefined;
    const value = late ?? values.get(name) ?? attribute.default;
    const labels = Array.isArray(value) ? value : labelsIn(value);
    if (labels.length === 0) continue;
    const own = attribute.cfg === "exec" ? configuration.forTools() : configuration;
    edges.push({ name, attribute, branch: null, configuration: own, labels, targets: NONE });
  }
  return edges;
}

async function gatherInSteps(
  subject: Subject,
  schemas: Schemas,
  values: Values,
  plain: readonly Edge[],
  spreading: readonly AspectUse[],
): Promise<Gathered> {
  const { graph, configuration } = subject;
  const edges: Edge[] = [];
  for (const edge of plain) {
    const { cfg } = edge.attribute;
    if (typeof cfg === "string") edges.push(edge);
    else {
      const branches = await applyTransition(graph, cfg, configuration, withDefaults(schemas, values));
      for (const [branch, each] of branches) edges.push({ ...edge, branch, configuration: each });
    }
  }
  const gathered = await analyzeEdges(subject, schemas, edges);
  for (const edge of edges) {
    if (edge.attribute.aspects.length + spreading.length === 0) continue;
    const own = useAspects(edge.attribute.aspects, (name) => values.get(name) ?? layoutOf(schemas).defaults[name]);
    const uses = distinctUses([...own, ...spreading.filter((use) => spreadsAlong(use, edge.name))]);
    edge.targets = await applyAspects(graph, edge.targets, uses, gathered.used);
  }
  return gathered;
}

/** Gives each edge its targets. The package's own source files need no node. */
function analyzeEdges(subject: Subject, schemas: Schemas, edges: readonly Edge[]): MaybePromise<Gathered> {
  const { graph, target, neighbours } = subject;
  const declared = neighbours.length > 16 ? new Set(neighbours) : undefined;
  // Only labels that the package itself saw are known to be source files when they are not neighbours.
  const isOwnSource = ({ name, attribute }: Edge, label: Label): boolean =>
    label.packageId === target.label.packageId &&
    schemas === target.rule.attributes &&
    ((!attribute.lateBound && !(attribute.default instanceof ComputedDefault)) || target.attributes.has(name)) &&
    !(declared ? declared.has(label) : neighbours.includes(label));
  const keys: ConfiguredKey[] = [];
  for (const edge of edges) {
    for (const label of edge.labels) if (!isOwnSource(edge, label)) keys.push(edge.configuration.key(label));
  }
  return whenKnown(analyzeDependencies(subject, keys), (analysed) => {
    let next = 0;
    for (const edge of edges) {
      edge.targets = mapList(edge.labels, (label) =>
        isOwnSource(edge, label) ? sourceFileTarget(graph, label) : (analysed[next++] as ConfiguredTarget),
      );
    }
    const used: ConfiguredTarget[] = [];
    for (const each of analysed) if (each.kind !== "source" || each.dependencies.length > 0) used.push(each);
    return { edges, used };
  });
}
