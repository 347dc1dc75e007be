import { mapList } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { CycleError } from "../graph/cycle.ts";
import { sameData } from "../graph/equality.ts";
import { defineNode, type Graph, type MaybePromise, type NodeKind, whenKnown } from "../graph/node-kind.ts";
import { Label, PackageId } from "../label/label.ts";
import { RepositoryMapping } from "../label/repository-mapping.ts";
import { parseTargetPattern } from "../label/target-pattern.ts";
import type { RegisteredPattern } from "../loading/loader.ts";
import { expandPattern } from "../loading/pattern-expansion.ts";
import { repositoryMappingNode } from "../loading/repository.ts";
import { setupOf } from "../loading/setup.ts";
import type { Configuration, ConfiguredKey } from "./configuration.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import { configuredTargetNode } from "./configured-target-node.ts";
import { hasConstraint, platformNode } from "./platform.ts";
import { type DeclaredToolchain, DeclaredToolchainInfo } from "./platform-providers.ts";
import type { ToolchainRequirement } from "./rule.ts";
import type { Subject } from "./rule-context.ts";

const NO_TOOLCHAINS: Toolchains = new Map();

/** Every registered toolchain, most preferred first. */
const registeredToolchainsNode: NodeKind<Configuration, readonly DeclaredToolchain[]> = defineNode({
  name: "registered toolchains",
  describe: () => "the registered toolchains",
  equals: sameData,
  async compute(configuration, graph) {
    const { loader, catalogue } = setupOf(graph);
    const context = { packageId: PackageId.of("", ""), mapping: RepositoryMapping.identity };
    const plain = (pattern: string): RegisteredPattern => ({ pattern, context });
    const main = { ...context, mapping: await graph.get(repositoryMappingNode, "") };
    const registered: RegisteredPattern[] = [
      ...configuration
        .list("extra_toolchains")
        .toReversed()
        .map((pattern) => ({ pattern, context: main })),
      ...((await loader.repositories?.toolchains(graph)) ?? []),
      ...catalogue.packs.toReversed().flatMap(({ toolchains = [] }) => toolchains.map(plain)),
    ];
    const labels: Label[] = [];
    for (const entry of registered) {
      labels.push(
        ...(await (entry.optional ? usableLabels(graph, entry, configuration) : toolchainLabels(graph, entry))),
      );
    }
    const targets = await graph.getAll(
      configuredTargetNode,
      labels.map((label) => configuration.key(label)),
    );
    return targets.map((target) => target.require(DeclaredToolchainInfo));
  },
});

/** A module far down the graph may register toolchains for a language that the build does not use. */
async function usableLabels(graph: Graph, entry: RegisteredPattern, configuration: Configuration): Promise<Label[]> {
  try {
    const labels = await toolchainLabels(graph, entry);
    await graph.getAll(
      configuredTargetNode,
      labels.map((label) => configuration.key(label)),
    );
    return labels;
  } catch (error) {
    if (!(error instanceof BuildError) || error instanceof CycleError) throw error;
    const message = `going on without toolchains that @@${entry.context.packageId.repository} registers: ${error.message}`;
    setupOf(graph).emit({ type: "print", message });
    return [];
  }
}

async function toolchainLabels(graph: Graph, { pattern, context }: RegisteredPattern): Promise<Label[]> {
  const { targets, errors, isWildcard } = await expandPattern(graph, pattern, context);
  if (errors[0]) {
    const parsed = parseTargetPattern(pattern, context);
    const { repository } = parsed.kind === "path" ? parsed : parsed.kind === "label" ? parsed.label : parsed.packageId;
    // A pack registers its own toolchains, under whatever names, in place of the real repository's.
    if (setupOf(graph).catalogue.standIns.has(repository)) return [];
    throw errors[0].within({}, `invalid registered toolchain '${pattern}': `);
  }
  const wanted = targets.filter(
    (target) => !isWildcard || (target.kind === "rule" && target.rule.name === "toolchain"),
  );
  return wanted.map(({ label }) => label).sort(Label.compare);
}

/** The implementation of the first registered toolchain of a type that suits the configuration's platforms. */
const toolchainNode: NodeKind<ConfiguredKey, ConfiguredTarget | null> = defineNode({
  name: "toolchain",
  describe: ({ label }) => `the toolchain of type ${label}`,
  async compute(key, graph) {
    const { configuration } = key;
    const { label: type } = await graph.get(configuredTargetNode, key);
    const [target, exec] = await graph.getAll(platformNode, [configuration, configuration.forTools()]);
    const chosen = (await graph.get(registeredToolchainsNode, configuration)).find(
      (toolchain) =>
        toolchain.type === type &&
        toolchain.settingsMatch &&
        toolchain.targetConstraints.every((value) => hasConstraint(target, value)) &&
        toolchain.execConstraints.every((value) => hasConstraint(exec, value)),
    );
    return chosen ? graph.get(configuredTargetNode, configuration.key(chosen.implementation)) : null;
  },
});

/** The toolchain of each type, or `null` for an optional one that has none. */
export type Toolchains = ReadonlyMap<Label, ConfiguredTarget | null>;

/** The toolchain of each type that a rule or aspect asks for. */
export function resolveToolchains(
  subject: Subject,
  requirements: readonly ToolchainRequirement[],
): MaybePromise<Toolchains> {
  if (requirements.length === 0) return NO_TOOLCHAINS;
  const keys = mapList(requirements, ({ type }) => subject.configuration.key(type));
  return whenKnown(subject.graph.getAll(toolchainNode, keys), (found) => {
    const toolchains = new Map<Label, ConfiguredTarget | null>();
    requirements.forEach(({ type, mandatory }, index) => {
      if (mandatory && !found[index]) throw missingError(subject, requirements, found);
      toolchains.set(type, found[index] ?? null);
    });
    return toolchains;
  });
}

function missingError(
  { platform }: Subject,
  requirements: readonly ToolchainRequirement[],
  found: readonly unknown[],
): BuildError {
  const missing = requirements.filter(({ mandatory }, index) => mandatory && !found[index]).map(({ type }) => type);
  const message = `no registered toolchain of type ${missing.join(", ")} suits the platform ${platform?.label}`;
  return new BuildError("no-toolchain", message, {
    hint: "register one with register_toolchains() or --extra_toolchains",
  });
}
