import { depset } from "../depset/depset.ts";
import { BuildError, formatDiagnostic } from "../diagnostic/diagnostic.ts";
import { defineNode, type Graph, type NodeKind } from "../graph/node-kind.ts";
import { joinPath } from "../label/label.ts";
import type { AttributeValue } from "../loading/attribute-schema.ts";
import { Select } from "../loading/select.ts";
import type { GeneratedFileTarget, RuleTarget } from "../loading/target.ts";
import { type TargetInPackage, targetNode } from "../loading/target-node.ts";
import { withDefaults } from "./attribute-layout.ts";
import { blame, ImplementationError } from "./blame.ts";
import type { Configuration, ConfiguredKey } from "./configuration.ts";
import { ConfiguredTarget, fileTarget } from "./configured-target.ts";
import { sourceFileTarget } from "./dependencies.ts";
import { AnalysisFailureInfo } from "./providers.ts";
import { analyzeRule } from "./rule-analysis.ts";
import { configureAttributes } from "./select-resolution.ts";
import { ruleOf, subjectOf } from "./subject.ts";
import { applyTransition, type Transition } from "./transition.ts";

/** A target analysed in a configuration. */
export const configuredTargetNode: NodeKind<ConfiguredKey, ConfiguredTarget> = defineNode({
  name: "configured target",
  describe: ({ label }) => String(label),
  async compute(key, graph) {
    const { label, configuration } = key;
    const loaded = await graph.get(targetNode, label);
    const { target } = loaded;
    if (target.kind === "source")
      return new ConfiguredTarget({ ...sourceFileTarget(graph, label), declaration: target });
    if (target.kind === "group") return new ConfiguredTarget({ label, kind: "group", declaration: target });
    if (target.kind === "generated") return generatedFile(graph, target, configuration);
    try {
      const { cfg } = ruleOf(target).definition;
      const moved = cfg && !key.settled ? await enterRule(graph, loaded, cfg, configuration) : key;
      if (moved !== key) return await graph.get(configuredTargetNode, moved);
      return await analyzeRule(await subjectOf(graph, loaded, configuration), key);
    } catch (thrown) {
      const error = await blame(graph, label, `${target.rule.name} rule ${label}`, thrown);
      if (error.transient || !configuration.bool("allow_analysis_failures")) throw error;
      const causes = depset([{ label, message: formatDiagnostic(error.diagnostic) }]);
      return new ConfiguredTarget({
        label,
        configuration,
        declaration: target,
        providers: [AnalysisFailureInfo.create({ causes })],
      });
    }
  },
});

async function generatedFile(
  graph: Graph,
  target: GeneratedFileTarget,
  configuration: Configuration,
): Promise<ConfiguredTarget> {
  const { label } = target;
  const generator = await graph.get(configuredTargetNode, configuration.key(target.generator));
  const { incompatibility, key } = generator;
  const parts = { configuration: generator.configuration, declaration: target, dependencies: [generator], key };
  const path = joinPath(generator.configuration?.binDirectory ?? "", joinPath(label.packageId.execPath, label.name));
  const file = generator.actions.flatMap(({ outputs }) => outputs).find((output) => output.path === path);
  if (file) return fileTarget(label, file, parts);
  // The rule was not run, and its file shares its fate.
  return new ConfiguredTarget({ label, ...parts, incompatibility, providers: generator.providers });
}

/** The key that a target has after its rule's own transition. */
async function enterRule(
  graph: Graph,
  loaded: TargetInPackage,
  transition: Transition,
  from: Configuration,
): Promise<ConfiguredKey> {
  const target = loaded.target as RuleTarget;
  const schemas = ruleOf(target).attributes;
  const apply = async (configuration: Configuration): Promise<Configuration> => {
    // The transition may be what makes a select resolvable; it then sees the default in its place.
    const plain = new Map(
      [...target.attributes].filter((entry): entry is [string, AttributeValue] => !(entry[1] instanceof Select)),
    );
    const subject = await subjectOf(graph, loaded, configuration);
    const values = await (async () => (await configureAttributes(subject)).values)().catch(() => plain);
    const results = await applyTransition(graph, transition, configuration, withDefaults(schemas, values)).catch(
      (error) => {
        throw new ImplementationError(error);
      },
    );
    const [result, other] = results.values();
    if (!result || other) throw new BuildError("invalid-transition", "a rule's own transition may not split");
    return result;
  };
  const once = await apply(from);
  // Where a second application changes nothing, targets that arrive in either configuration share one analysis.
  return once.key(target.label, once !== from && (await apply(once)) !== once);
}
