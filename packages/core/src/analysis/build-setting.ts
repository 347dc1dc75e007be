import { BuildError } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import { defineNode, type NodeKind } from "../graph/node-kind.ts";
import { Label, type LabelContext } from "../label/label.ts";
import { type FlagValue, parseFlag } from "../loading/flag.ts";
import type { BuildSetting } from "../loading/rule-class.ts";
import { attributeOf, describeKind, type RuleTarget } from "../loading/target.ts";
import { targetNode } from "../loading/target-node.ts";
import type { Configuration } from "./configuration.ts";

/** A build setting as configurations store it: under its label, with a label value as text. */
export interface SettingDefinition extends BuildSetting {
  readonly name: string;
  readonly default: FlagValue;
}

/** The build setting that a label names, through any aliases. */
export const buildSettingNode: NodeKind<Label, SettingDefinition> = defineNode({
  name: "build setting",
  describe: String,
  equals: sameData,
  async compute(label, graph) {
    const { target } = await graph.get(targetNode, label);
    if (target.kind === "rule" && target.rule.buildSetting) return settingOf(target, target.rule.buildSetting);
    const actual = target.kind === "rule" && target.rule.name === "alias" && attributeOf(target, "actual");
    if (actual instanceof Label) return graph.get(buildSettingNode, actual);
    throw new BuildError("invalid-flag", `'${label}' is a ${describeKind(target)}, not a build setting`);
  },
});

export function settingOf(target: RuleTarget, setting: BuildSetting): SettingDefinition {
  const given = attributeOf(target, "build_setting_default");
  const value = (given instanceof Label ? String(given) : given) as FlagValue;
  const isWrapped = setting.repeatable && setting.type === "string";
  return { ...setting, name: String(target.label), default: isWrapped ? [value as string] : value };
}

export function settingValue(setting: SettingDefinition, configuration: Configuration): FlagValue {
  return configuration.get(setting.name) ?? setting.default;
}

/** Reads a setting's value from the command line's text, or from a value of its own type. */
export function parseSetting(setting: SettingDefinition, value: unknown, context: LabelContext): FlagValue {
  const { name, type, repeatable } = setting;
  if (repeatable || type === "string_list") {
    return parseFlag(name, { type: "list", commaSeparated: !repeatable && !Array.isArray(value) }, value);
  }
  if (type !== "label") return parseFlag(name, { type }, value);
  return String(value instanceof Label ? value : Label.parse(String(value), context));
}

/** The change that gives a setting this value. Its default is not stored, so that equal configurations are identical. */
export function settingChange(setting: SettingDefinition, value: FlagValue): [string, FlagValue | undefined] {
  return [setting.name, sameData(value, setting.default) ? undefined : value];
}
