import { BuildError } from "../diagnostic/diagnostic.ts";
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
  readonly dependencies: readonly (readonly [string, Attribute])[];
  readonly nonEmpty: readonly string[];
}

const layouts = new WeakMap<Schemas, Layout>();

function layoutOf(schemas: Schemas): Layout {
  let layout = layouts.get(schemas);
  if (!layout) {
    const all = [...schemas];
    layout = {
      defaults: Object.fromEntries(
        all.map(([name, { default: value }]) => [name, value instanceof ComputedDefault ? null : value]),
      ),
      dependencies: all.filter(([, { dependency }]) => dependency),
      nonEmpty: all.filter(([, { allowEmpty }]) => !allowEmpty).map(([name]) => name),
    };
    layouts.set(schemas, layout);
  }
  return layout;
}

/** Every attribute's value by name, with labels still labels. */
export function withDefaults(schemas: Schemas, values: Values): Record<string, AttributeValue> {
  const all = { ...layoutOf(schemas).defaults };
  for (const [name, value] of values) all[name] = value;
  return all;
}

/** Analyses the dependencies of every attribute, each in its configuration, and applies aspects to them. */
export async function gatherDependencies(
  subject: Subject,
  schemas: Schemas,
  values: Values,
  spreading: readonly AspectUse[] = [],
): Promise<Gathered> {
  const { graph, target, configuration, neighbours } = subject;
  const edges: Edge[] = [];
  for (const [name, attribute] of layoutOf(schemas).dependencies) {
    const late =
      attribute.lateBound && !target.attributes.has(name) ? attribute.lateBound(configuration, target) : undefined;
    const labels = labelsIn(late ?? values.get(name) ?? attribute.default);
    if (labels.length === 0) continue;
    const { cfg } = attribute;
    const branches: Iterable<[string | null, Configuration]> =
      typeof cfg === "string"
        ? [[null, cfg === "exec" ? configuration.forTools() : configuration]]
        : await applyTransition(graph, cfg, configuration, withDefaults(schemas, values));
    for (const [branch, each] of branches)
      edges.push({ name, attribute, branch, configuration: each, labels, targets: [] });
  }

  // Only labels that the package itself saw are known to be source files when they are not neighbours.
  const declared = neighbours.length > 16 ? new Set(neighbours) : undefined;
  const isOwnSource = ({ name, attribute }: Edge, label: Label): boolean =>
    label.packageId === target.label.packageId &&
    schemas === target.rule.attributes &&
    (target.attributes.has(name) || (!attribute.lateBound && !(attribute.default instanceof ComputedDefault))) &&
    !(declared ? declared.has(label) : neighbours.includes(label));
  const keys: ConfiguredKey[] = [];
  for (const edge of edges)
    for (const label of edge.labels) if (!isOwnSource(edge, label)) keys.push(edge.configuration.key(label));
  const analysed = keys.length === 0 ? [] : await analyzeDependencies(subject, keys);
  const used = analysed.filter(({ kind, dependencies }) => kind !== "source" || dependencies.length > 0);

  let next = 0;
  for (const edge of edges) {
    edge.targets = edge.labels.map((label) =>
      isOwnSource(edge, label) ? sourceFileTarget(graph, label) : (analysed[next++] as ConfiguredTarget),
    );
    if (edge.attribute.aspects.length + spreading.length === 0) continue;
    const own = useAspects(edge.attribute.aspects, (name) => values.get(name) ?? layoutOf(schemas).defaults[name]);
    const uses = distinctUses([...own, ...spreading.filter((use) => spreadsAlong(use, edge.name))]);
    edge.targets = await applyAspects(graph, edge.targets, uses, used);
  }
  return { edges, used };
}

/** Checks each dependency's visibility and kind. */
export async function checkDependencies(
  subject: Subject,
  { edges }: Gathered,
  definedIn: PackageId | undefined,
): Promise<void> {
  for (const { name, attribute, targets } of edges) {
    const isPrivate = name.startsWith("_");
    for (const dependency of targets) {
      // The private attributes of a TypeScript rule are written in no package, and may name anything.
      const pending =
        isPrivate && !definedIn ? undefined : checkVisibility(subject, dependency, isPrivate ? definedIn : undefined);
      if (pending) await pending;
      checkTestonly(subject, dependency);
      checkDependency(name, attribute, dependency);
    }
  }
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
