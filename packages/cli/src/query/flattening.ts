import { type AttributeValue, queriedAttribute, type RuleTarget, Select } from "@buildgraph/core";

/**
 * An attribute with the branches of any `select` merged, as Bazel's XML and messages have it. Lists and dicts
 * gather every branch. Any other type has a value only if all branches agree.
 */
export function flatAttribute(target: RuleTarget, name: string): AttributeValue {
  const value = queriedAttribute(target, name) ?? null;
  if (!(value instanceof Select)) return value;
  const values = value.values();
  if (values.every(Array.isArray)) return values.length > 0 ? [...new Set(values.flat())] : null;
  if (values.every((each) => each instanceof Map)) return new Map(values.flatMap((each) => [...each]));
  return value.parts.length === 1 && new Set(values).size === 1 ? (values[0] ?? null) : null;
}
