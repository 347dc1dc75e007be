import type { Configuration } from "../analysis/configuration.ts";
import { ConfiguredTarget } from "../analysis/configured-target.ts";
import { sourceFileTarget } from "../analysis/dependencies.ts";
import { reachableTargets } from "../analysis/reachable.ts";
import { configureAttributes } from "../analysis/select-resolution.ts";
import { subjectOf } from "../analysis/subject.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Label } from "../label/label.ts";
import type { AttributeValue } from "../loading/attribute-schema.ts";
import { packageNode } from "../loading/package-node.ts";
import type { RuleTarget, Target } from "../loading/target.ts";
import { findTarget, targetNode } from "../loading/target-node.ts";
import type { DeclaredUniverse } from "./declared-universe.ts";
import { edgesOf } from "./edges.ts";
import type { QueryFunctions } from "./evaluation.ts";
import { commonFunctions } from "./functions.ts";
import { append } from "./traversal.ts";
import type { QueryHost, Universe } from "./universe.ts";

/** A target in one configuration, as `cquery` finds it. */
export interface ConfiguredNode {
  /** Its declaration, with every `select` resolved. */
  readonly target: Target;
  /** Its files, providers and actions. */
  readonly configured: ConfiguredTarget;
  /** Absent for a source file or a package group. */
  readonly configuration: Configuration | undefined;
}

/** Some analysed targets and all that they depend on, in every configuration in which they do. */
export class ConfiguredUniverse implements Universe<ConfiguredNode> {
  readonly host: QueryHost;
  readonly topLevel: Configuration;
  readonly #declared: DeclaredUniverse;
  readonly #roots: ReadonlySet<ConfiguredTarget>;
  readonly #instances = new Map<Label, ConfiguredTarget[]>();
  readonly #aspects = new Map<Label, ConfiguredTarget[]>();
  readonly #nodes = new Map<ConfiguredTarget | Label, Promise<ConfiguredNode>>();
  readonly #declarations = new Map<ConfiguredNode, Target>();

  /** `aspects` are those that the request itself applied to the roots. */
  constructor(
    declared: DeclaredUniverse,
    topLevel: Configuration,
    roots: readonly ConfiguredTarget[],
    aspects: readonly ConfiguredTarget[],
  ) {
    this.host = declared.host;
    this.topLevel = topLevel;
    this.#declared = declared;
    this.#roots = new Set(roots);
    for (const each of reachableTargets([...roots, ...aspects]))
      append(each.aspect ? this.#aspects : this.#instances, each.requestedLabel, each);
  }

  targetOf({ target }: ConfiguredNode): Target {
    return target;
  }

  async expand(pattern: string): Promise<ConfiguredNode[]> {
    return this.#nodesOf((await this.#declared.expand(pattern)).flatMap((target) => this.#instancesOf(target)));
  }

  dependenciesOf(nodes: readonly ConfiguredNode[]): Promise<ConfiguredNode[][]> {
    return Promise.all(nodes.map((node) => this.#dependencies(node)));
  }

  async resolve(from: ConfiguredNode, labels: readonly Label[]): Promise<ConfiguredNode[]> {
    const targets = await this.#declared.resolve(from.target, labels);
    const used = new Set(from.configured.dependencies);
    const instances = targets.flatMap((target) => {
      const all = this.#instancesOf(target);
      const direct = all.filter((each) => each instanceof ConfiguredTarget && used.has(each));
      return direct.length > 0 ? direct : all;
    });
    return this.#nodesOf(instances);
  }

  async edgesWithin(nodes: ReadonlySet<ConfiguredNode>): Promise<(node: ConfiguredNode) => ConfiguredNode[]> {
    const edges = new Map<ConfiguredNode, ConfiguredNode[]>();
    for (const node of nodes) edges.set(node, await this.#dependencies(node));
    return (node) => edges.get(node)?.filter((dependency) => nodes.has(dependency)) ?? [];
  }

  /** The results of the aspects that were applied to a target. */
  aspectsOn({ target, configuration }: ConfiguredNode): ConfiguredTarget[] {
    return this.#aspects.get(target.label)?.filter((aspect) => aspect.configuration === configuration) ?? [];
  }

  isRoot({ configured }: ConfiguredNode): boolean {
    return this.#roots.has(configured);
  }

  /** A target that has no configuration goes by its label. */
  #instancesOf({ kind, label }: Target): readonly (ConfiguredTarget | Label)[] {
    return kind === "source" || kind === "group" ? [label] : (this.#instances.get(label) ?? []);
  }

  async #dependencies(node: ConfiguredNode): Promise<ConfiguredNode[]> {
    const { target, configured, configuration } = node;
    const { options } = this.host;
    const home = this.#declared.packageOf(target.label);
    // Only the declaration still has the conditions of `select`.
    const written = new Set(edgesOf(this.#declarations.get(node) ?? target, home, options));
    const analysed = new Set(configured.dependencies);
    if (options.implicitDeps !== false) {
      for (const each of analysed)
        if (each.aspect) for (const used of toolsOfAspect(each, this.#instances)) analysed.add(used);
    }
    const isFollowed = (dependency: ConfiguredTarget): boolean =>
      !dependency.aspect &&
      (options.implicitDeps !== false || written.has(dependency.requestedLabel)) &&
      (options.toolDeps !== false || configuration?.isTool === true || !dependency.configuration?.isTool);
    const chosen = configured.incompatibility ? [] : edgesOf(target, home, options);
    const others = chosen.filter((label) => !this.#instances.has(label) || this.#isUnconfigured(label));
    await this.#declared.load(others);
    const plain = others.filter((label) => this.#isUnconfigured(label));
    return [...new Set(await this.#nodesOf([...plain, ...[...analysed].filter(isFollowed)]))];
  }

  #isUnconfigured(label: Label): boolean {
    const kind = this.#declared.packageOf(label)?.targets.get(label.name)?.kind;
    return kind === "source" || kind === "group";
  }

  #nodesOf(instances: readonly (ConfiguredTarget | Label)[]): Promise<ConfiguredNode[]> {
    const nodes = instances.map((instance) => {
      const isPlain = instance instanceof ConfiguredTarget && !instance.configuration;
      const key = isPlain ? instance.requestedLabel : instance;
      const node = this.#nodes.get(key) ?? this.#describe(key);
      this.#nodes.set(key, node);
      return node;
    });
    return Promise.all(nodes);
  }

  async #describe(instance: ConfiguredTarget | Label): Promise<ConfiguredNode> {
    const { graph } = this.host;
    const label = instance instanceof ConfiguredTarget ? instance.requestedLabel : instance;
    await this.#declared.load([label]);
    const declared = findTarget(await graph.get(packageNode, label.packageId), label);
    if (!(instance instanceof ConfiguredTarget)) {
      const isSource = declared.kind === "source";
      const configured = isSource ? sourceFileTarget(graph, label) : new ConfiguredTarget({ label, kind: "group" });
      return { target: declared, configured, configuration: undefined };
    }
    const { configuration } = instance;
    const target = declared.kind === "rule" && configuration ? await this.#resolved(declared, configuration) : declared;
    const node = { target, configured: instance, configuration };
    this.#declarations.set(node, declared);
    return node;
  }

  async #resolved(target: RuleTarget, configuration: Configuration): Promise<RuleTarget> {
    const { graph } = this.host;
    const subject = await subjectOf(graph, await graph.get(targetNode, target.label), configuration);
    const { values } = await configureAttributes(subject);
    const given = Array.from(target.attributes.keys(), (name) => [name, values.get(name) as AttributeValue] as const);
    const computed = [...values].filter(([name]) => !target.attributes.has(name));
    return { ...target, attributes: new Map(given), computed: new Map(computed) };
  }
}

/** What an aspect uses beyond what the target under it does. */
function toolsOfAspect(
  aspect: ConfiguredTarget,
  instances: ReadonlyMap<Label, ConfiguredTarget[]>,
): ConfiguredTarget[] {
  const base = instances.get(aspect.label)?.find(({ configuration }) => configuration === aspect.configuration);
  const shared = new Set(base?.dependencies);
  return aspect.dependencies.filter((dependency) => !dependency.aspect && !shared.has(dependency));
}

/** The functions of `cquery`. */
export const CQUERY_FUNCTIONS: QueryFunctions<ConfiguredNode, ConfiguredUniverse> = {
  ...commonFunctions<ConfiguredNode>(),
  config: {
    parameters: ["set", "word"],
    evaluate(universe, nodes: ReadonlySet<ConfiguredNode>, name: string) {
      const found = [...nodes].filter((node) => {
        const { configuration } = node;
        if (!configuration) return name === "null" || name === "target";
        if (name === "target") return configuration === universe.topLevel || universe.isRoot(node);
        return /^(host|exec|anyexec)$/.test(name) ? configuration.isTool : configuration.checksum.startsWith(name);
      });
      if (found.length > 0 || nodes.size === 0) return found;
      throw new BuildError("invalid-query", `none of the targets was found in the configuration '${name}'`, {
        hint: "a configuration is target, exec, null, or the start of a checksum that cquery prints",
      });
    },
  },
};
