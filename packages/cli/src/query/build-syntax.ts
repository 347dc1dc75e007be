import { type AttributeValue, Label, queriedAttribute, type RuleTarget, Select, Selector } from "@buildgraph/core";
import { type Listing, showLocation, writtenAttributes } from "./listing.ts";

/** Rules as a BUILD file would declare them, with macros and globs expanded. */
export function* buildSyntax<Node>(listing: Listing<Node>): Iterable<string> {
  for (const node of listing.targets) {
    const target = listing.targetOf(node);
    if (target.kind !== "rule") continue;
    if (target.location) yield `# ${showLocation(listing, target.location)}`;
    yield `${target.rule.name}(`;
    for (const [name, text] of attributeSources(target)) yield `  ${name} = ${text},`;
    yield ")";
    if (target.stack) yield `# Rule ${target.label.name} instantiated at (most recent call last):`;
    for (const { name, location } of target.stack ?? []) yield `#   ${showLocation(listing, location)} in ${name}`;
    yield "";
  }
}

/** Each written attribute, with its value in Starlark. */
export function attributeSources(target: RuleTarget): [name: string, text: string][] {
  return writtenAttributes(target).map((name) => [name, starlarkText(queriedAttribute(target, name) ?? null)]);
}

function starlarkText(value: AttributeValue | Select<AttributeValue> | Selector<AttributeValue>): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value !== "object" || value instanceof Label) return JSON.stringify(value);
  if (value instanceof Select) return value.parts.map(starlarkText).join(" + ");
  if (value instanceof Selector) return `select(${starlarkText(value.branches)})`;
  if (Array.isArray(value)) return `[${value.map(starlarkText).join(", ")}]`;
  const entries = [...(value as ReadonlyMap<AttributeValue, AttributeValue>)];
  return `{${entries.map((entry) => entry.map(starlarkText).join(": ")).join(", ")}}`;
}
