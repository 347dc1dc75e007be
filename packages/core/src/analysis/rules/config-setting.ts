import { BuildError } from "../../diagnostic/diagnostic.ts";
import { spellingHint } from "../../diagnostic/spelling.ts";
import { sameData } from "../../graph/equality.ts";
import { type FlagValue, parseFlag } from "../../loading/flag.ts";
import { attr } from "../attribute.ts";
import { buildSettingNode, parseSetting, settingValue } from "../build-setting.ts";
import { CONFIGURATIONS, splitDefine } from "../configuration.ts";
import type { ConfiguredTarget } from "../configured-target.ts";
import { hasConstraint, platformNode } from "../platform.ts";
import { ConfigMatchInfo, ConstraintValueInfo, FeatureFlagInfo } from "../platform-providers.ts";
import { defineRule } from "../rule.ts";
import type { RuleContext } from "../rule-context.ts";

/** Bazel's flags for languages and platforms that no pack here builds. Nothing can set them, so they never match. */
const FOREIGN_FLAG =
  /^((host_|tool_)?(apple|ios|macos|tvos|watchos|visionos|catalyst|xcode|objc|android|fat_apk|java|proto|python|crosstool|grte|compiler|force_|fdo|cs_fdo|experimental_|incompatible_|enable_|build_|fission|strip|dynamic_mode|run_under|test_|use_))/;

/** `config_setting`: a condition for `select`. */
export const configSetting = defineRule({
  name: "config_setting",
  attrs: {
    values: attr.stringDict({ configurable: false }),
    define_values: attr.stringDict({ configurable: false }),
    flag_values: attr.labelKeyedStringDict({ configurable: false, allowFiles: true }),
    constraint_values: attr.labelList({ configurable: false, providers: [ConstraintValueInfo] }),
  },
  usesPlatform: false,
  async implementation(ctx) {
    const { values, define_values, flag_values, constraint_values } = ctx.attr;
    const tests = new Map<string, boolean>();
    const flags = [...values, ...[...define_values].map(([name, value]) => ["define", `${name}=${value}`] as const)];
    for (const [name, text] of flags) tests.set(`--${name}=${text}`, flagMatches(ctx, name, text));
    for (const [target, text] of flag_values) tests.set(`--${target}=${text}`, await settingMatches(ctx, target, text));
    for (const target of constraint_values) {
      const platform = await ctx.graph.get(platformNode, ctx.configuration);
      tests.set(String(target.label), hasConstraint(platform, target.require(ConstraintValueInfo)));
    }
    if (tests.size === 0) {
      throw new BuildError(
        "invalid-attribute",
        "one of values, define_values, flag_values and constraint_values must be set",
      );
    }
    return [ConfigMatchInfo.create({ matches: [...tests.values()].every(Boolean), tests: [...tests.keys()] })];
  },
});

type Context = Pick<RuleContext, "graph" | "configuration" | "packageId" | "mapping">;

function flagMatches({ graph, configuration }: Context, name: string, text: string): boolean {
  const { definitions } = graph.service(CONFIGURATIONS);
  const definition = definitions.get(name);
  if (!definition) {
    if (FOREIGN_FLAG.test(name)) return false;
    throw new BuildError("invalid-attribute", `attribute 'values': unknown option '${name}'`, {
      hint: spellingHint(name, definitions.keys()),
    });
  }
  if (name !== "define") return includes(configuration.get(name), parseFlag(name, definition, text));
  const [key, value] = splitDefine(text);
  return configuration.defines.get(key) === value;
}

async function settingMatches(ctx: Context, target: ConfiguredTarget, text: string): Promise<boolean> {
  const feature = target.get(FeatureFlagInfo);
  if (feature) return feature.value === text;
  const setting = await ctx.graph.get(buildSettingNode, target.requestedLabel);
  return includes(settingValue(setting, ctx.configuration), parseSetting(setting, text, ctx));
}

/** A list matches if it has the wanted elements among others. */
function includes(actual: FlagValue | undefined, wanted: FlagValue): boolean {
  if (!Array.isArray(actual) || !Array.isArray(wanted) || wanted.length === 0) return sameData(actual, wanted);
  return wanted.every((item) => actual.includes(item));
}
