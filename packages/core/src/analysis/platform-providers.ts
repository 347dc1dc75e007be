import type { Label } from "../label/label.ts";
import { defineProvider, type Provider } from "./provider.ts";

/** A way in which platforms differ, such as the operating system. */
export interface ConstraintSetting {
  readonly label: Label;
  readonly has_default_constraint_value: boolean;
  readonly default_constraint_value: Label | null;
}

/** One choice for a constraint setting. */
export interface ConstraintValue {
  readonly label: Label;
  readonly constraint: ConstraintSetting;
}

interface PlatformFields {
  readonly label: Label;
  readonly constraints: ReadonlyMap<Label, Label>;
  readonly exec_properties: ReadonlyMap<string, string>;
}

export interface DeclaredToolchain {
  readonly type: Label;
  readonly implementation: Label;
  readonly targetConstraints: readonly ConstraintValue[];
  readonly execConstraints: readonly ConstraintValue[];
  readonly settingsMatch: boolean;
}

interface ConfigMatch {
  readonly matches: boolean;
  /** What the condition tests. One whose tests include all of another's is the more specific. */
  readonly tests: readonly string[];
}

/** Provided by `constraint_setting`. */
export const ConstraintSettingInfo: Provider<ConstraintSetting, ConstraintSetting> = defineProvider(
  "ConstraintSettingInfo",
  { madeBy: "the rule constraint_setting" },
);
/** Provided by `constraint_value`. */
export const ConstraintValueInfo: Provider<ConstraintValue, ConstraintValue> = defineProvider("ConstraintValueInfo", {
  madeBy: "the rule constraint_value",
});
/** Provided by `platform`. */
export const PlatformInfo: Provider<PlatformFields, PlatformFields> = defineProvider("PlatformInfo", {
  madeBy: "the rule platform",
});
/** Lets `flag_values` of a `config_setting` test a target that is no build setting. */
export const FeatureFlagInfo: Provider<{ value: string }, { value: string }> = defineProvider("FeatureFlagInfo", {
  fields: ["value"],
});
export const ToolchainTypeInfo: Provider<{ type_label: Label }, { type_label: Label }> =
  defineProvider("ToolchainTypeInfo");
export const DeclaredToolchainInfo: Provider<DeclaredToolchain, DeclaredToolchain> =
  defineProvider("DeclaredToolchainInfo");
export const ConfigMatchInfo: Provider<ConfigMatch, ConfigMatch> = defineProvider("ConfigMatchInfo");
