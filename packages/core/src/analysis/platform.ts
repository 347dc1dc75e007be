import { sameData } from "../graph/equality.ts";
import { defineNode, type NodeKind } from "../graph/node-kind.ts";
import { Label } from "../label/label.ts";
import { CONFIGURATIONS, type Configuration } from "./configuration.ts";
import { configuredTargetNode } from "./configured-target-node.ts";
import type { ConstraintValue } from "./platform-providers.ts";
import { PlatformInfo } from "./platform-providers.ts";

/** A machine to build for or run on, as a set of constraint values. */
export interface Platform {
  readonly label: Label;
  /** The value of each constraint setting that the platform sets. */
  readonly constraints: ReadonlyMap<Label, Label>;
  readonly execProperties: ReadonlyMap<string, string>;
}

/** The platform that a configuration builds for. */
export const platformNode: NodeKind<Configuration, Platform> = defineNode({
  name: "platform",
  describe: (configuration) => `the platform of ${configuration.mnemonic}`,
  equals: sameData,
  async compute(configuration, graph) {
    const label = Label.parse(configuration.string("platforms") || configuration.string("host_platform"));
    // No flag can change what a platform is, so every configuration shares one analysis of it.
    const key = graph.service(CONFIGURATIONS).topLevel([]).key(label);
    const info = (await graph.get(configuredTargetNode, key)).require(PlatformInfo);
    return { label: info.label, constraints: info.constraints, execProperties: info.exec_properties };
  },
});

/** Whether a platform has a constraint value, either explicitly or as its setting's default. */
export function hasConstraint(platform: Platform | undefined, { label, constraint }: ConstraintValue): boolean {
  return (platform?.constraints.get(constraint.label) ?? constraint.default_constraint_value) === label;
}
