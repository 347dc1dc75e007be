import { attr } from "./attribute.ts";
import type { Info } from "./provider.ts";
import { RunEnvironmentInfo } from "./providers.ts";
import type { RuleContext } from "./rule-context.ts";

/** The attributes that give a program its variables under `run` and `test`. */
export const ENVIRONMENT_ATTRIBUTES = {
  env: attr.stringDict(),
  env_inherit: attr.stringList(),
};

/** The `RunEnvironmentInfo` of a rule with `ENVIRONMENT_ATTRIBUTES`. */
export function runEnvironment(ctx: RuleContext<typeof ENVIRONMENT_ATTRIBUTES>): Info {
  const expand = (value: string): string => ctx.inAttribute("env", () => ctx.expand(value, { short: true }));
  return RunEnvironmentInfo.create({
    environment: new Map([...ctx.attr.env].map(([name, value]) => [name, expand(value)])),
    inherited_environment: ctx.attr.env_inherit,
  });
}
