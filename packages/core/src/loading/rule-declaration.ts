import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";
import { Label, type LabelContext } from "../label/label.ts";
import { type AttributeValue, ComputedDefault, type UnresolvedValue } from "./attribute-schema.ts";
import { convertAttribute, convertValue, describeValue, emptyValue } from "./attribute-value.ts";
import type { RuleClass } from "./rule-class.ts";
import { Select } from "./select.ts";
import type { RuleTarget } from "./target.ts";

type Given = RuleTarget["attributes"];
type Lookup = (name: string) => UnresolvedValue | undefined;

/** The attributes of one rule that need work on every target, found once rather than per target. */
interface Plan {
  readonly mandatory: readonly string[];
  readonly computed: readonly (readonly [string, ComputedDefault])[];
  readonly outputs: readonly string[];
  readonly defaultLabels: readonly string[];
}

const plans = new WeakMap<RuleClass, Plan>();
const NO_OUTPUTS: RuleTarget["outputs"] = new Map();

export function planOf(rule: RuleClass): Plan {
  let plan = plans.get(rule);
  if (!plan) {
    const all = [...rule.attributes];
    plan = {
      mandatory: all.filter(([, { mandatory }]) => mandatory).map(([name]) => name),
      computed: all.flatMap(([name, schema]) =>
        schema.default instanceof ComputedDefault ? [[name, schema.default] as const] : [],
      ),
      outputs: all.filter(([, { type }]) => type.startsWith("output")).map(([name]) => name),
      defaultLabels: all
        .filter(([, schema]) => schema.dependency && schema.default !== emptyValue(schema.type))
        .map(([name]) => name),
    };
    plans.set(rule, plan);
  }
  return plan;
}

/** The label that a declaration's `name` gives. */
export function labelOfDeclaration(kind: string, name: unknown, context: LabelContext): Label {
  if (typeof name === "string") return context.packageId.label(name);
  const fault = name === undefined || name === null ? "is missing" : `must be a string, not ${describeValue(name)}`;
  throw new BuildError("invalid-attribute", `the attribute 'name' of a ${kind} ${fault}`);
}

/** Checks the attributes that a declaration gives. `None` stands for an attribute that is left out. */
export function convertAttributes(rule: RuleClass, values: object, context: LabelContext): Given {
  const attributes = new Map<string, AttributeValue | Select<AttributeValue>>();
  for (const name of Object.keys(values)) {
    const value = (values as Readonly<Record<string, unknown>>)[name];
    const schema = rule.attributes.get(name);
    if (!schema || name.startsWith("_")) {
      if (value === null || value === undefined) continue;
      const hint = schema ? "it is private to the rule" : spellingHint(name, rule.attributes.keys());
      throw new BuildError("unknown-attribute", `no such attribute '${name}'`, { hint });
    }
    try {
      if (value !== null && value !== undefined) attributes.set(name, convertAttribute(schema, value, context));
    } catch (error) {
      throw asBuildError(error).within({}, `attribute '${name}': `);
    }
  }
  const missing = planOf(rule).mandatory.find((name) => !attributes.has(name));
  if (missing) throw new BuildError("missing-attribute", `missing value for mandatory attribute '${missing}'`);
  return attributes;
}

/** The computed defaults that read no `select`. The others wait for analysis. */
export function computeDefaults(
  rule: RuleClass,
  given: Given,
  lookup: Lookup,
  context: LabelContext,
): RuleTarget["computed"] {
  let values: Map<string, AttributeValue> | undefined;
  for (const [name, computed] of planOf(rule).computed) {
    if (given.has(name) || computed.dependsOn.some((input) => lookup(input) instanceof Select)) continue;
    values ??= new Map();
    values.set(name, computeDefault(rule, name, computed, lookup, context));
  }
  return values;
}

export function computeDefault(
  rule: RuleClass,
  name: string,
  computed: ComputedDefault,
  lookup: Lookup,
  context: LabelContext | undefined,
): AttributeValue {
  const type = rule.attributes.get(name)?.type ?? "string";
  try {
    const value = computed.compute(plainValues(computed.dependsOn, lookup));
    return value === null || value === undefined ? emptyValue(type) : convertValue(type, value, context);
  } catch (error) {
    throw asBuildError(error).within({}, `the default of attribute '${name}': `);
  }
}

/** The files that output attributes and the rule's name templates declare. */
export function predeclaredOutputs(rule: RuleClass, lookup: Lookup, context: LabelContext): RuleTarget["outputs"] {
  const attributes = planOf(rule).outputs;
  if (!rule.outputs && attributes.length === 0) return NO_OUTPUTS;
  const outputs = new Map(attributes.map((name) => [name, lookup(name) as Label | readonly Label[] | null]));
  const templates =
    rule.outputs instanceof ComputedDefault
      ? rule.outputs.compute(plainValues(rule.outputs.dependsOn, lookup))
      : rule.outputs;
  for (const [key, template] of convertValue("string_dict", templates ?? {}) as ReadonlyMap<string, string>) {
    if (outputs.has(key)) throw new BuildError("invalid-rule", `two outputs have the key '${key}'`);
    const name = template.replace(/%\{(\w+)\}/g, (_, attribute: string) => placeholder(attribute, lookup));
    outputs.set(key, context.packageId.label(name));
  }
  return outputs;
}

function placeholder(attribute: string, lookup: Lookup): string {
  if (attribute === "basename" || attribute === "dirname") {
    const name = lookup("name") as string;
    const slash = name.lastIndexOf("/") + 1;
    return attribute === "basename" ? name.slice(slash) : name.slice(0, slash);
  }
  const whole = plainValues([attribute], lookup)[attribute];
  const value = Array.isArray(whole) && whole.length === 1 ? whole[0] : whole;
  if (typeof value === "string") return value;
  if (value instanceof Label) return value.name.replace(/\.[^./]*$/, "");
  throw new BuildError("invalid-rule", `%{${attribute}} in an output's name needs one string or label`);
}

function plainValues(names: readonly string[], lookup: Lookup): Record<string, AttributeValue> {
  const entries = names.map((name) => {
    const value = lookup(name);
    if (value !== undefined && !(value instanceof Select) && !(value instanceof ComputedDefault)) return [name, value];
    const fault = value === undefined ? "does not exist" : "uses select() or is computed itself";
    throw new BuildError("invalid-rule", `the attribute '${name}' is needed while loading, but ${fault}`);
  });
  return Object.fromEntries(entries);
}
