import { type AttributeValue, type RuleTarget, type Target, visibilityLabels } from "@buildgraph/core";
import { flatAttribute } from "./flattening.ts";
import {
  type Listing,
  placeOf,
  publicName,
  ruleInputs,
  ruleOutputs,
  specificationText,
  writtenAttributes,
} from "./listing.ts";

type Lines = readonly string[];
type Properties = Readonly<Record<string, unknown>>;

/** The tags of each type of attribute: for a list, of its elements; for a dict, of its keys and values. */
const TAGS: Readonly<Record<string, readonly string[]>> = {
  bool: ["boolean"],
  int_list: ["int"],
  string_list: ["string"],
  label_list: ["label"],
  output_list: ["output"],
  string_dict: ["string", "string"],
  string_list_dict: ["string", "string_list"],
  label_keyed_string_dict: ["label", "string"],
  string_keyed_label_dict: ["string", "label"],
};

/** The targets in Bazel's XML. */
export function* xmlDocument<Node>(listing: Listing<Node>): Iterable<string> {
  yield '<?xml version="1.1" encoding="UTF-8" standalone="no"?>';
  yield '<query version="2">';
  for (const node of listing.targets) yield* targetElement(listing, listing.targetOf(node)).map(indent);
  yield "</query>";
}

function targetElement<Node>(listing: Listing<Node>, target: Target): Lines {
  const place = placeOf(listing, target);
  const location = listing.flags.bool("xml:line_numbers") ? place : place.replace(/:\d+:\d+$/, "");
  const common = { location, name: target.label };
  switch (target.kind) {
    case "rule":
      return element("rule", { class: target.rule.name, ...common }, ruleChildren(listing, target));
    case "generated":
      return element("generated-file", { "generating-rule": target.generator, ...common });
    case "source":
      return element("source-file", common, [
        ...named("package-group", target.visibility.groups),
        ...named("visibility-label", visibilityLabels(target.visibility)),
      ]);
    case "group":
      return element("package-group", common, [
        ...valueElement("label_list", target.includes, "includes"),
        ...valueElement("string_list", target.packages.map(specificationText), "packages"),
      ]);
  }
}

function ruleChildren<Node>(listing: Listing<Node>, target: RuleTarget): Lines {
  const { attributes } = target.rule;
  const names = listing.flags.bool("xml:default_values") ? [...attributes.keys()] : writtenAttributes(target);
  return [
    ...names.flatMap((name) =>
      valueElement(attributes.get(name)?.type ?? "string", flatAttribute(target, name), publicName(name)),
    ),
    ...named("rule-input", ruleInputs(listing, target)),
    ...named("rule-output", ruleOutputs(target)),
    ...named("rule-default-setting", target.defaults.features),
  ];
}

function valueElement(type: string, value: AttributeValue, name?: string): Lines {
  const [first = type, second = type] = TAGS[type] ?? [];
  if (type.endsWith("_list")) {
    const items = ((value ?? []) as readonly AttributeValue[]).flatMap((item) => valueElement(first, item));
    return element("list", { name }, items);
  }
  if (!type.endsWith("_dict")) return element(first, { name, value });
  const pairs = [...((value ?? []) as Iterable<[AttributeValue, AttributeValue]>)].flatMap(([key, item]) =>
    element("pair", {}, [...valueElement(first, key), ...valueElement(second, item)]),
  );
  return element("dict", { name }, pairs);
}

function named(tag: string, names: readonly unknown[]): Lines {
  return names.flatMap((name) => element(tag, { name }));
}

function element(tag: string, properties: Properties, children: Lines = []): Lines {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined && value !== null);
  const start = `<${tag}${given.map(([name, value]) => ` ${name}="${escapeXml(String(value))}"`).join("")}`;
  return children.length === 0 ? [`${start}/>`] : [`${start}>`, ...children.map(indent), `</${tag}>`];
}

function indent(line: string): string {
  return `    ${line}`;
}

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\0": "&#65533;",
};

function escapeXml(text: string): string {
  return text.replace(/[&<>"\p{Cc}\u2028]/gu, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
}
