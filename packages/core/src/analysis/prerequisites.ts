import { mapList, NONE } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { type MaybePromise, whenKnown } from "../graph/node-kind.ts";
import type { Label, PackageId } from "../label/label.ts";
import { type AttributeValue, ComputedDefault } from "../loading/attribute-schema.ts";
import { labelsIn } from "../loading/attribute-value.ts";
import { checkTestonly, checkVisibility } from "./access-checks.ts";
import { type AspectUse, distinctUses, spreadsAlong, useAspects } from "./aspect.ts";
import { applyAspects } from "./aspect-node.ts";
import type { Attribute } from "./attribute.ts";
import { checkDependency } from "./attribute-checks.ts";
import type { Branches, Prerequisites } from "./attribute-view.ts";
import type { Configuration, ConfiguredKey } from "./configuration.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import { analyzeDependencies, sourceFileTarget } from "./dependencies.ts";
import type { Subject } from "./rule-context.ts";
import { applyTransition } from "./transition.ts";

type Schemas = ReadonlyMap<string, Attribute>;
type Values = ReadonlyMap<string, AttributeValue>;

/** One attribute's labels in one configuration. */
interface Edge {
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

interface Layout {
  readonly defaults: Readonly<Record<string, AttributeValue>>;
  readonly dependencies: readonly Pick<Edge, "name" | "attribute">[];
  readonly nonEmpty: readonly string[];
}

const layouts = new WeakMap<Schemas, Layout>();

function layoutOf(schemas: Schemas): Layout {
  let layout = layouts.get(schemas);
  if (!layout) {
    const all = [...schemas];
    layout = {
      // The spread gives the object a form that V8 can copy at one go.
      defaults: {
        ...Object.fromEntries(
          all.map(([name, { default: value }]) => [name, value instanceof ComputedDefault ? null : value]),
        ),
      },
      dependencies: all.flatMap(([name, attribute]) => (attribute.dependency ? { name, attribute } : [])),
      nonEmpty: all.filter(([, { allowEmpty }]) => !allowEmpty).map(([name]) => name),
    };
    layouts.set(schemas, layout);
  }
  return layout;
}

/** Every attribute's value by name, with labels still labels. */
export function withDefaults(schemas: Schemas, values: Values): Record<string, AttributeValue> {
  const all = { ...layoutOf(schemas).defaults };
  values.forEach((value, name) => {
    all[name] = value;
  });
  return all;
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

/** Checks each dependency's visibility and kind. It returns a promise only if visibility is in some doubt. */
export function checkDependencies(
  subject: Subject,
  { edges }: Gathered,
  definedIn: PackageId | undefined,
): Promise<void> | undefined {
  let pending: Promise<void> | undefined;
  for (const edge of edges) {
    for (const dependency of edge.targets) {
      pending = pending
        ? pending.then(() => checkEdge(subject, edge, dependency, definedIn))
        : checkEdge(subject, edge, dependency, definedIn);
    }
  }
  return pending;
}

function checkEdge(
  subject: Subject,
  { name, attribute }: Edge,
  dependency: ConfiguredTarget,
  definedIn: PackageId | undefined,
): Promise<void> | undefined {
  const isPrivate = name.startsWith("_");
  // The private attributes of a TypeScript rule are written in no package, and may name anything.
  const pending =
    isPrivate && !definedIn ? undefined : checkVisibility(subject, dependency, isPrivate ? definedIn : undefined);
  const checkKind = (): undefined => {
    checkTestonly(subject, dependency);
    checkDependency(name, attribute, dependency);
  };
  return pending ? pending.then(checkKind) : checkKind();
}

/** Puts targets in place of labels. */
export function prerequisitesOf(schemas: Schemas, values: Values, { edges }: Gathered): Prerequisites {
  const attr: Record<string, unknown> = withDefaults(schemas, values);
  for (const name of layoutOf(schemas).nonEmpty) {
    const value = attr[name] as readonly unknown[] | ReadonlyMap<unknown, unknown>;
    if (("size" in value ? value.size : value.length) === 0)
      throw new BuildError("invalid-attribute", `attribute '${name}' must not be empty`);
  }
  const targets = new Map<string, readonly ConfiguredTarget[]>();
  let splits: Map<string, Branches> | undefined;
  for (const edge of edges) {
    const { name, attribute } = edge;
    const all = targets.get(name)?.concat(edge.targets) ?? edge.targets;
    targets.set(name, all);
    attr[name] = shape(attribute, values.get(name) ?? attribute.default, all);
    if (typeof attribute.cfg === "string") continue;
    splits ??= new Map();
    splits.set(name, new Map([...(splits.get(name) ?? []), [edge.branch, edge.targets]]));
  }
  return { schemas, attr, targets, splits };
}

function shape({ type }: Attribute, value: unknown, targets: readonly ConfiguredTarget[]): unknown {
  if (type === "label") return targets[0];
  if (type === "label_list") return targets;
  const entries = [...(value as ReadonlyMap<unknown, unknown>)];
  return new Map(
    targets.map((target, index) => {
      const [key, item] = entries[index % entries.length] as [unknown, unknown];
      return type === "label_keyed_string_dict" ? [target, item] : [key, target];
    }),
  );
}
