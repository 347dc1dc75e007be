import type { Graph } from "../graph/node-kind.ts";
import { workspaceNameNode } from "../loading/repository.ts";
import type { RuleTarget } from "../loading/target.ts";
import type { TargetInPackage } from "../loading/target-node.ts";
import type { Configuration } from "./configuration.ts";
import { platformNode } from "./platform.ts";
import { Rule } from "./rule.ts";
import type { Subject } from "./rule-context.ts";

export function ruleOf(target: RuleTarget): Rule {
  if (target.rule instanceof Rule) return target.rule;
  throw new TypeError(`the rule '${target.rule.name}' was not made by defineRule`);
}

export async function subjectOf(graph: Graph, loaded: TargetInPackage, configuration: Configuration): Promise<Subject> {
  const { mapping, buildFileName, neighbours } = loaded;
  const target = loaded.target as RuleTarget;
  const workspaceName = await graph.get(workspaceNameNode, null);
  const platform =
    ruleOf(target).definition.usesPlatform === false ? undefined : await graph.get(platformNode, configuration);
  return { target, mapping, buildFileName, neighbours, graph, configuration, platform, workspaceName };
}
