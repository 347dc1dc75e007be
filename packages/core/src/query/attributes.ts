import { Label } from "../label/label.ts";
import { type AttributeValue, ComputedDefault } from "../loading/attribute-schema.ts";
import { concatenate, emptyValue } from "../loading/attribute-value.ts";
import { Select, Selector } from "../loading/select.ts";
import { attributeOf, type RuleTarget } from "../loading/target.ts";
import type { Visibility } from "../loading/visibility.ts";

/** Past this many combinations of branches, each branch is looked at alone. */
const MAX_COMBINATIONS = 4096;

/**
 * An attribute as queries see it. Unlike `attributeOf`, it gives the visibility in force, and the `generator_*`
 * attributes of a target that a macro made. A default that waits for a configuration has no value.
 */
export function queriedAttribute(
  target: RuleTarget,
  name: string,
): AttributeValue | Select<AttributeValue> | undefined {
  const derived = target.attributes.has(name) ? undefined : derivedAttribute(target, name);
  const value = derived ?? attributeOf(target, name.replace(/^[$:]/, "_"));
  return value instanceof ComputedDefault ? undefined : value;
}

function derivedAttribute(target: RuleTarget, name: string): AttributeValue | undefined {
  if (name === "visibility") return visibilityLabels(target.visibility);
  const { label, location, stack = [] } = target;
  if (!location || stack.length < 2) return undefined;
  if (name === "generator_function") return stack[1]?.name;
  if (name === "generator_name") return target.generatorName ?? label.name;
  if (name !== "generator_location") return undefined;
  const file = location.file.slice(location.file.lastIndexOf("/") + 1);
  return `${label.packageName ? `${label.packageName}/` : ""}${file}:${location.line}:${location.column}`;
}

/** A visibility as a BUILD file would write it. */
export function visibilityLabels({ packages, groups }: Visibility): Label[] {
  const labels = packages.map(
    ({ packageId, recursive }) =>
      packageId?.label(recursive ? "__subpackages__" : "__pkg__") ?? Label.parse("//visibility:public"),
  );
  return labels.length + groups.length > 0 ? [...labels, ...groups] : [Label.parse("//visibility:private")];
}

/** The text that `attr()` matches, for each value that an attribute can take. */
export function attributeTexts(target: RuleTarget, name: string): string[] {
  const value = queriedAttribute(target, name);
  if (value === undefined) return [];
  const { type = "string", default: given = null } = target.rule.attributes.get(name) ?? {};
  const isWhole = value instanceof Select && value.parts.length === 1;
  const fallback = isWhole && !(given instanceof ComputedDefault) ? given : emptyValue(type);
  const values = value instanceof Select ? possibleValues(value, fallback) : [value];
  return values.filter((each) => each !== null).map(javaText);
}

function possibleValues(select: Select<AttributeValue>, fallback: AttributeValue): AttributeValue[] {
  // Selectors with the same conditions choose alike, so they are one choice.
  const keyOf = ({ branches }: Selector<AttributeValue>): string => [...branches.keys()].sort().join(" ");
  const selectors = select.parts.filter((part) => part instanceof Selector);
  let choices = [new Map<string, Label | string>()];
  for (const [key, { branches }] of new Map(selectors.map((selector) => [keyOf(selector), selector]))) {
    if (choices.length * branches.size > MAX_COMBINATIONS) return select.values();
    choices = choices.flatMap((chosen) => [...branches.keys()].map((condition) => new Map(chosen).set(key, condition)));
  }
  return choices.map((chosen) =>
    select.parts
      .map((part) => (part instanceof Selector ? (part.branches.get(chosen.get(keyOf(part)) ?? "") ?? fallback) : part))
      .reduce(concatenate),
  );
}

function javaText(value: AttributeValue): string {
  if (Array.isArray(value)) return `[${value.map(javaText).join(", ")}]`;
  if (value instanceof Map) return `{${[...value].map(([key, item]) => `${key}=${javaText(item)}`).join(", ")}}`;
  return String(typeof value === "boolean" ? Number(value) : value);
}
