import { BuildError } from "../diagnostic/diagnostic.ts";
import { defineNode, type Graph, type NodeKind } from "../graph/node-kind.ts";
import { targetNode } from "../loading/target-node.ts";
import { type AspectUse, aspectPath } from "./aspect.ts";
import { blame, ImplementationError, locateWarnings } from "./blame.ts";
import type { ConfiguredKey } from "./configuration.ts";
import { ConfiguredTarget, withAspects } from "./configured-target.ts";
import { configuredTargetNode } from "./configured-target-node.ts";
import { checkDependencies } from "./dependency-checks.ts";
import { gatherDependencies } from "./edges.ts";
import { prerequisitesOf } from "./prerequisites.ts";
import { PROVIDER, requiredProviders } from "./provider.ts";
import { AnalysisFailureInfo, DefaultInfo } from "./providers.ts";
import { AspectContext } from "./rule-context.ts";
import { checkProviders } from "./rule-result.ts";
import { configureAttributes } from "./select-resolution.ts";
import { ruleOf, subjectOf } from "./subject.ts";
import { resolveToolchains } from "./toolchain-resolution.ts";

interface AspectKey {
  readonly base: ConfiguredKey;
  /** The aspect to apply, after those whose results it sees. */
  readonly path: readonly AspectUse[];
}

const aspectNode: NodeKind<AspectKey, ConfiguredTarget> = defineNode({
  name: "aspect",
  // Each edit to its `.bzl` file makes a new aspect.
  disposable: true,
  identify: ({ base: { label, configuration, settled }, path }) =>
    `${label} ${configuration.checksum} ${configuration.mnemonic} ${settled} ${path.map(({ id }) => id).join(" ")}`,
  describe: ({ base, path }) => `aspect ${path.at(-1)?.aspect} on ${base.label}`,
  async compute(key, graph) {
    try {
      return await analyzeAspect(key, graph);
    } catch (error) {
      throw await blame(graph, key.base.label, `aspect ${key.path.at(-1)?.aspect} on ${key.base.label}`, error);
    }
  },
});

/** Applies aspects to targets, and returns the targets with the providers added. The results join `used`. */
export async function applyAspects(
  graph: Graph,
  targets: readonly ConfiguredTarget[],
  uses: readonly AspectUse[],
  used: ConfiguredTarget[],
): Promise<ConfiguredTarget[]> {
  const paths = uses.map((_, index) => aspectPath(uses, index));
  const keys = targets.map((target) => {
    const base = target.key;
    return base
      ? paths.filter((path) => appliesTo(path.at(-1) as AspectUse, target)).map((path) => ({ base, path }))
      : [];
  });
  const results = await graph.getAll(aspectNode, keys.flat());
  for (const result of results) used.push(result);
  let next = 0;
  return targets.map((target, index) =>
    withAspects(
      target,
      (keys[index] ?? []).map(() => results[next++] as ConfiguredTarget),
    ),
  );
}

function appliesTo({ aspect: { definition } }: AspectUse, target: ConfiguredTarget): boolean {
  if (target.incompatibility || target.has(AnalysisFailureInfo)) return false;
  if (target.kind !== "rule") return definition.applyToGeneratingRules ?? false;
  return target.satisfies(requiredProviders(definition.requiredProviders));
}

async function analyzeAspect({ base, path }: AspectKey, graph: Graph): Promise<ConfiguredTarget> {
  const { label, configuration } = base;
  const { aspect, parameters } = path.at(-1) as AspectUse;
  const dependencies: ConfiguredTarget[] = [];
  const [seen] = await applyAspects(
    graph,
    [await graph.get(configuredTargetNode, base)],
    path.slice(0, -1),
    dependencies,
  );
  const subject = await subjectOf(graph, await graph.get(targetNode, label), configuration);
  const rule = ruleOf(subject.target);

  const { values } = await configureAttributes(subject);
  const ofRule = await gatherDependencies(subject, rule.attributes, values, path);
  const ownValues = new Map(Object.entries(parameters));
  for (const [name, value] of ownValues) {
    const allowed = aspect.attributes.get(name)?.values;
    if (allowed?.length && !allowed.includes(value as string)) {
      throw new BuildError("invalid-attribute", `parameter '${name}': '${value}' is not one of ${allowed.join(", ")}`);
    }
  }
  const own = await gatherDependencies(subject, aspect.attributes, ownValues);
  await checkDependencies(subject, own, aspect.definition.definedIn);
  const toolchains = await resolveToolchains(subject, aspect.toolchains);

  const names = path.map((use) => use.aspect.name);
  const ctx = new AspectContext(
    subject,
    prerequisitesOf(aspect.attributes, ownValues, own),
    toolchains,
    prerequisitesOf(rule.attributes, values, ofRule),
    names,
  );
  const returned = await (async () => aspect.definition.implementation(seen as ConfiguredTarget, ctx))().catch(
    (error) => {
      throw new ImplementationError(error);
    },
  );
  checkProviders(returned, aspect.definition.provides);
  return new ConfiguredTarget({
    label,
    configuration,
    rule: rule.name,
    aspect: aspect.name,
    providers: returned.filter((info) => info[PROVIDER] !== DefaultInfo),
    actions: ctx.actions.close(),
    dependencies: [
      ...dependencies,
      ...ofRule.used,
      ...own.used,
      ...[...toolchains.values()].filter((toolchain) => toolchain !== null),
    ],
    warnings: ctx.warnings.length > 0 ? await locateWarnings(graph, label, ctx.warnings) : undefined,
  });
}
