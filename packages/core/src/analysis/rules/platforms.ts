import { BuildError } from "../../diagnostic/diagnostic.ts";
import type { Label } from "../../label/label.ts";
import { attr } from "../attribute.ts";
import {
  ConfigMatchInfo,
  ConstraintSettingInfo,
  ConstraintValueInfo,
  DeclaredToolchainInfo,
  PlatformInfo,
  ToolchainTypeInfo,
} from "../platform-providers.ts";
import { defineRule } from "../rule.ts";

const FIXED = { configurable: false } as const;

/** `constraint_setting`: a way in which platforms differ. */
export const constraintSetting = defineRule({
  name: "constraint_setting",
  attrs: { default_constraint_value: attr.labelName(FIXED) },
  usesPlatform: false,
  implementation: ({ label, attr: { default_constraint_value } }) => [
    ConstraintSettingInfo.create({
      label,
      default_constraint_value,
      has_default_constraint_value: default_constraint_value !== null,
    }),
  ],
});

/** `constraint_value`: one choice for a constraint setting. */
export const constraintValue = defineRule({
  name: "constraint_value",
  attrs: { constraint_setting: attr.label({ ...FIXED, mandatory: true, providers: [ConstraintSettingInfo] }) },
  usesPlatform: false,
  implementation: (ctx) =>
    ctx
      .targets("constraint_setting")
      .map((setting) =>
        ConstraintValueInfo.create({ label: ctx.label, constraint: setting.require(ConstraintSettingInfo) }),
      ),
});

/** `platform`: a set of constraint values, over those of its parent. */
export const platform = defineRule({
  name: "platform",
  attrs: {
    constraint_values: attr.labelList({ ...FIXED, providers: [ConstraintValueInfo] }),
    parents: attr.labelList({ ...FIXED, providers: [PlatformInfo] }),
    remote_execution_properties: attr.string(),
    missing_toolchain_error: attr.string(),
    flags: attr.stringList(FIXED),
    required_settings: attr.labelNames(),
  },
  usesPlatform: false,
  implementation({ label, attr: { constraint_values, parents, exec_properties, flags } }) {
    if (parents.length > 1) throw new BuildError("invalid-attribute", "attribute 'parents' may name only one platform");
    if (flags.length > 0) throw new BuildError("unsupported", "the attribute 'flags' of a platform is not supported");
    const own = new Map<Label, Label>();
    for (const { constraint, label: value } of constraint_values.map((target) => target.require(ConstraintValueInfo))) {
      const other = own.get(constraint.label);
      if (other)
        throw new BuildError(
          "invalid-attribute",
          `duplicate constraint values for ${constraint.label}: ${other} and ${value}`,
        );
      own.set(constraint.label, value);
    }
    const parent = parents[0]?.require(PlatformInfo);
    const properties = new Map([...(parent?.exec_properties ?? []), ...exec_properties]);
    return [
      PlatformInfo.create({
        label,
        constraints: new Map([...(parent?.constraints ?? []), ...own]),
        // An empty value takes the parent's property away.
        exec_properties: new Map([...properties].filter(([, value]) => value !== "")),
      }),
    ];
  },
});

/** `toolchain_type`: a name for a kind of toolchain. */
export const toolchainType = defineRule({
  name: "toolchain_type",
  attrs: { no_match_error: attr.string() },
  usesPlatform: false,
  implementation: ({ label }) => [ToolchainTypeInfo.create({ type_label: label })],
});

/** `toolchain`: offers a target as a toolchain of some type, for the platforms that it suits. */
export const toolchain = defineRule({
  name: "toolchain",
  attrs: {
    toolchain_type: attr.label({ ...FIXED, mandatory: true, providers: [ToolchainTypeInfo] }),
    // Only a name, so that toolchains which are not chosen are never loaded.
    toolchain: attr.labelName({ mandatory: true }),
    target_compatible_with: attr.labelList({ ...FIXED, providers: [ConstraintValueInfo] }),
    exec_compatible_with: attr.labelList({ ...FIXED, providers: [ConstraintValueInfo] }),
    target_settings: attr.labelList({ providers: [ConfigMatchInfo] }),
  },
  usesPlatform: false,
  implementation: ({ attr: given }) => [
    DeclaredToolchainInfo.create({
      type: given.toolchain_type?.label as Label,
      implementation: given.toolchain as Label,
      targetConstraints: given.target_compatible_with.map((target) => target.require(ConstraintValueInfo)),
      execConstraints: given.exec_compatible_with.map((target) => target.require(ConstraintValueInfo)),
      settingsMatch: given.target_settings.every((target) => target.require(ConfigMatchInfo).matches),
    }),
  ],
});
