import { NONE } from "../depset/lists.ts";
import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import type { Label } from "../label/label.ts";
import { type AttributeSchema, type AttributeValue, ComputedDefault } from "../loading/attribute-schema.ts";
import { checkDistinct, concatenate, emptyValue } from "../loading/attribute-value.ts";
import type { RuleClass } from "../loading/rule-class.ts";
import { computeDefault, planOf } from "../loading/rule-declaration.ts";
import { isDefaultCondition, Select, Selector } from "../loading/select.ts";
import { attributeOf } from "../loading/target.ts";
import { checkConditionVisibility } from "./access-checks.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import { analyzeDependencies } from "./dependencies.ts";
import { hasConstraint, platformNode } from "./platform.ts";
import { ConfigMatchInfo, ConstraintValueInfo } from "./platform-providers.ts";
import type { Subject } from "./rule-context.ts";

/** A target's attribute values in one configuration, leaving out those that are the rule's plain defaults. */
export interface ConfiguredAttributes {
  readonly values: ReadonlyMap<string, AttributeValue>;
  /** The conditions of its `select` calls. */
  readonly conditions: readonly ConfiguredTarget[];
}

/** What each condition that holds tests. */
type Matches = ReadonlyMap<Label, readonly string[]>;

const NO_MATCHES: Matches = new Map();

/** Resolves `select` calls, and the computed defaults that waited for them. */
export function configureAttributes(subject: Subject): MaybePromise<ConfiguredAttributes> {
  for (const value of subject.target.attributes.values()) if (value instanceof Select) return resolveSelects(subject);
  return { values: valuesOf(subject, NO_MATCHES), conditions: NONE };
}

async function resolveSelects(subject: Subject): Promise<ConfiguredAttributes> {
  const written = new Set<Label>();
  for (const value of subject.target.attributes.values()) {
    if (value instanceof Select) for (const label of value.conditions()) written.add(label as Label);
  }
  const keys = [...written]
    .filter((label) => !isDefaultCondition(label))
    .map((label) => subject.configuration.key(label));
  const conditions = await analyzeDependencies(subject, keys);
  const matches = new Map<Label, readonly string[]>();
  for (const condition of conditions) {
    await checkConditionVisibility(subject, condition);
    const tests = await testsThatHold(subject, condition);
    if (tests) matches.set(condition.requestedLabel, tests);
  }
  return { values: valuesOf(subject, matches), conditions };
}

function valuesOf({ target, mapping }: Subject, matches: Matches): Map<string, AttributeValue> {
  const values = new Map<string, AttributeValue>(target.computed);
  for (const name of target.defaults.attributes.keys()) {
    if (target.rule.attributes.has(name)) values.set(name, attributeOf(target, name) as AttributeValue);
  }
  target.attributes.forEach((value, name) => {
    values.set(name, value instanceof Select ? resolveSelect(name, target.rule, value, matches) : value);
  });
  for (const [name, computed] of planOf(target.rule).computed) {
    if (values.has(name)) continue;
    const lookup = (input: string): AttributeValue | ComputedDefault | undefined =>
      values.get(input) ?? target.rule.attributes.get(input)?.default;
    values.set(
      name,
      computeDefault(target.rule, name, computed, lookup, { packageId: target.label.packageId, mapping }),
    );
  }
  return values;
}

async function testsThatHold(
  { graph, configuration }: Subject,
  condition: ConfiguredTarget,
): Promise<readonly string[] | undefined> {
  const match = condition.get(ConfigMatchInfo);
  if (match) return match.matches ? match.tests : undefined;
  const value = condition.get(ConstraintValueInfo);
  if (value)
    return hasConstraint(await graph.get(platformNode, configuration), value) ? [String(value.label)] : undefined;
  throw new BuildError("invalid-select", `'${condition}' is not a valid select() condition`, {
    hint: "a condition is a config_setting or a constraint_value",
  });
}

function resolveSelect(
  name: string,
  rule: RuleClass,
  select: Select<AttributeValue>,
  matches: Matches,
): AttributeValue {
  const schema = rule.attributes.get(name) as AttributeSchema;
  const fallback =
    schema.default instanceof ComputedDefault || select.parts.length > 1 ? emptyValue(schema.type) : schema.default;
  try {
    const parts = select.parts.map((part) => (part instanceof Selector ? (choose(part, matches) ?? fallback) : part));
    const value = parts.reduce(concatenate);
    if (schema.type === "label_list" && schema.dependency) checkDistinct(value as Label[]);
    return value;
  } catch (error) {
    throw asBuildError(error).within({}, `attribute '${name}': `);
  }
}

function choose({ branches, noMatchError }: Selector<AttributeValue>, matches: Matches): AttributeValue {
  const conditions = [...branches.keys()] as Label[];
  const holding = conditions.filter((label) => matches.has(label));
  const refines = (outer: readonly string[] = [], inner: readonly string[] = []): boolean =>
    outer.length > inner.length && inner.every((test) => outer.includes(test));
  const best = holding.filter((label) => !holding.some((other) => refines(matches.get(other), matches.get(label))));
  const chosen = best[0] ?? conditions.find(isDefaultCondition);
  if (!chosen) {
    const message =
      noMatchError ?? `no condition of select() matches this configuration; checked ${conditions.join(", ")}`;
    throw new BuildError("no-matching-condition", message, {
      hint: noMatchError ? undefined : 'add a "//conditions:default" branch',
    });
  }
  const value = branches.get(chosen) ?? null;
  if (best.some((label) => !sameData(branches.get(label), value))) {
    throw new BuildError("ambiguous-select", `ambiguous select(): multiple conditions match: ${best.join(", ")}`, {
      hint: "one must test all that the others do, or they must give the same value",
    });
  }
  return value;
}
