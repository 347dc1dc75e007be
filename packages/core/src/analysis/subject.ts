import { defineNode, type Graph, type MaybePromise, type NodeKind, whenKnown } from "../graph/node-kind.ts";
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

/** One dependency for each target, in place of two. */
const circumstancesNode: NodeKind<Configuration, Pick<Subject, "workspaceName" | "platform">> = defineNode({
  name: "circumstances",
  describe: (configuration) => `the targets of ${configuration.mnemonic}`,
  equals: (previous, next) => previous.workspaceName === next.workspaceName && previous.platform === next.platform,
  compute: async (configuration, graph) => ({
    workspaceName: await graph.get(workspaceNameNode, null),
    platform: await graph.get(platformNode, configuration),
  }),
});

export function subjectOf(graph: Graph, loaded: TargetInPackage, configuration: Configuration): MaybePromise<Subject> {
  const { mapping, buildFileName, neighbours } = loaded;
  const target = loaded.target as RuleTarget;
  const circumstances =
    ruleOf(target).definition.usesPlatform === false
      ? whenKnown(graph.get(workspaceNameNode, null), (workspaceName) => ({ workspaceName, platform: undefined }))
      : graph.get(circumstancesNode, configuration);
  return whenKnown(circumstances, ({ workspaceName, platform }) => {
    return { target, mapping, buildFileName, neighbours, graph, configuration, platform, workspaceName };
  });
}
