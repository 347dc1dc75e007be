// Targets as `blaze_query.Target` messages, in the shape of their JSON.
import {
  type AttributeSchema,
  type AttributeType,
  type AttributeValue,
  queriedAttribute,
  type RuleTarget,
  Select,
  Selector,
  type Target,
  visibilityLabels,
} from "@buildgraph/core";
import { flatAttribute } from "./flattening.ts";
import { type Listing, placeOf, publicName, ruleInputs, ruleOutputs, specificationText } from "./listing.ts";
import { type Message, message } from "./message.ts";

const DEFAULT_CONDITION = "//conditions:default";
const TYPE_NAMES: Partial<Record<AttributeType, string>> = {
  bool: "BOOLEAN",
  int: "INTEGER",
  int_list: "INTEGER_LIST",
  string_keyed_label_dict: "LABEL_DICT_UNARY",
};
const DICT_FIELDS: Partial<Record<AttributeType, string>> = {
  string_dict: "stringDictValue",
  string_list_dict: "stringListDictValue",
  label_keyed_string_dict: "labelKeyedStringDictValue",
  string_keyed_label_dict: "labelDictUnaryValue",
};

export function targetMessage<Node>(listing: Listing<Node>, node: Node): Message {
  const target: Target = listing.targetOf(node);
  const name = String(target.label);
  const location = listing.flags.bool("proto:locations") ? placeOf(listing, target) : undefined;
  switch (target.kind) {
    case "rule":
      return {
        type: "RULE",
        rule: message({ name, ruleClass: target.rule.name, location, ...ruleParts(listing, target) }),
      };
    case "generated":
      return { type: "GENERATED_FILE", generatedFile: { name, generatingRule: String(target.generator), location } };
    case "source": {
      const packageGroup = target.visibility.groups.map(String);
      const visibilityLabel = visibilityLabels(target.visibility).map(String);
      return { type: "SOURCE_FILE", sourceFile: message({ name, location, packageGroup, visibilityLabel }) };
    }
    case "group": {
      const containedPackage = target.packages.map(specificationText);
      const includedPackageGroup = target.includes.map(String);
      return { type: "PACKAGE_GROUP", packageGroup: message({ name, containedPackage, includedPackageGroup }) };
    }
  }
}

function ruleParts<Node>(listing: Listing<Node>, target: RuleTarget): Message {
  const { flags } = listing;
  const wanted = flags.list("proto:output_rule_attrs");
  const attribute = [...target.rule.attributes]
    .filter(([name]) => flags.bool("proto:default_values") || target.attributes.has(name))
    .filter(([name]) => wanted.includes("all") || wanted.includes(publicName(name)))
    .sort(([left], [right]) => (publicName(left) < publicName(right) ? -1 : 1))
    .map(([name, schema]) => attributeMessage(target, name, schema, flags.bool("proto:flatten_selects")));
  if (!flags.bool("proto:rule_inputs_and_outputs")) return { attribute };
  const defaultSetting = target.defaults.features;
  return { attribute, ruleInput: ruleInputs(listing, target), ruleOutput: ruleOutputs(target), defaultSetting };
}

function attributeMessage(target: RuleTarget, name: string, schema: AttributeSchema, flattens: boolean): Message {
  const { type, dependency } = schema;
  const isName = /^label(_list)?$/.test(type) && !dependency;
  // Labels that are no dependencies go as strings, as in Bazel.
  const typeName = TYPE_NAMES[type] ?? (isName ? type.replace("label", "string") : type).toUpperCase();
  const value = queriedAttribute(target, name);
  const contents =
    value instanceof Select && !flattens
      ? { type: "SELECTOR_LIST", selectorList: { type: typeName, elements: selectors(type, value) } }
      : { type: typeName, ...valueFields(type, flatAttribute(target, name)) };
  const nodep = /^(string|label)(_list)?$/.test(type) ? isName : undefined;
  return message({ name: publicName(name), ...contents, explicitlySpecified: target.attributes.has(name), nodep });
}

function selectors(type: AttributeType, { parts }: Select<AttributeValue>): Message[] {
  return parts.map((part) => {
    const { branches, noMatchError } =
      part instanceof Selector ? part : new Selector(new Map([[DEFAULT_CONDITION, part]]));
    const entries = Array.from(branches, ([label, value]) =>
      message({ label: String(label), isDefaultValue: value === null, ...valueFields(type, value) }),
    );
    return message({
      entries,
      hasDefaultValue: entries.some(({ label }) => label === DEFAULT_CONDITION),
      noMatchError,
    });
  });
}

function valueFields(type: AttributeType, value: AttributeValue): Message {
  if (value === null) return {};
  if (typeof value === "boolean") return { intValue: Number(value), stringValue: String(value), booleanValue: value };
  if (type === "tristate") {
    const word = ["auto", "no", "yes"][Number(value) + 1] ?? "auto";
    return { intValue: value, stringValue: word, tristateValue: word.toUpperCase() };
  }
  if (typeof value === "number") return { intValue: value };
  if (Array.isArray(value))
    return type === "int_list" ? { intListValue: value } : { stringListValue: value.map(String) };
  if (!(value instanceof Map)) return { stringValue: String(value) };
  const entries = Array.from(value, ([key, item]) => ({
    key: String(key),
    value: Array.isArray(item) ? item : String(item),
  }));
  return { [DICT_FIELDS[type] as string]: entries };
}
