import { asBuildError, type Diagnostic } from "../diagnostic/diagnostic.ts";
import type { Label } from "../label/label.ts";
import { labelsIn } from "../loading/attribute-value.ts";
import { expandPattern } from "../loading/pattern-expansion.ts";
import { setupOf } from "../loading/setup.ts";
import { attributeOf, type RuleTarget, type Target } from "../loading/target.ts";
import type { DeclaredUniverse } from "./declared-universe.ts";
import { toolchainTypesOf } from "./edges.ts";
import { append, explore } from "./traversal.ts";

/** Some targets and all that can change what they build, each with its direct influences. */
export type Influences = ReadonlyMap<Target, readonly Target[]>;

/**
 * Follows the edges of `query`, and those that only analysis would find: from a rule to every toolchain that the
 * workspace registers for it. A target of another repository that cannot be loaded is a warning, because it is
 * often behind a `select` for another platform.
 */
export async function influencesOf(
  universe: DeclaredUniverse,
  roots: Iterable<Target>,
  warn: (warning: Diagnostic) => void,
): Promise<Influences> {
  const influences = new Map<Target, readonly Target[]>();
  const toolchains = new RegisteredToolchains(universe);
  const isAvailable = (label: Label): boolean => {
    if (label.repository === "" || universe.packageOf(label)?.targets.has(label.name)) return true;
    const message = `changes to ${label.packageId} are not seen, because it cannot be loaded or lacks a target`;
    warn({ severity: "warning", code: "unloaded-dependency", message });
    return false;
  };
  const dependenciesOf = async (targets: readonly Target[]): Promise<Target[][]> => {
    const edges: Label[][] = [];
    for (const target of targets)
      edges.push([...universe.edgesOf(target), ...(target.kind === "rule" ? await toolchains.for(target) : [])]);
    await universe.load(edges.flat());
    return Promise.all(
      targets.map(async (target, index) => {
        const found = await universe.resolve(target, edges[index]?.filter(isAvailable) ?? []);
        influences.set(target, found);
        return found;
      }),
    );
  };
  await explore({ dependenciesOf }, roots);
  return influences;
}

class RegisteredToolchains {
  readonly #universe: DeclaredUniverse;
  #byType: Map<Label, Label[]> | undefined;

  constructor(universe: DeclaredUniverse) {
    this.#universe = universe;
  }

  /** The toolchains that a rule may get, or the implementation that a `toolchain` target names. */
  async for(target: RuleTarget): Promise<Label[]> {
    if (target.rule.name === "toolchain") return labelsIn(attributeOf(target, "toolchain") ?? null);
    const labels: Label[] = [];
    for (const type of toolchainTypesOf(target)) {
      this.#byType ??= await this.#load();
      labels.push(...(this.#byType.get(await this.#actual(type)) ?? []));
    }
    return labels;
  }

  async #load(): Promise<Map<Label, Label[]>> {
    const { graph, fail } = this.#universe.host;
    const byType = new Map<Label, Label[]>();
    try {
      const registered = (await setupOf(graph).loader.repositories?.toolchains(graph)) ?? [];
      for (const { pattern, context } of registered.filter(({ optional }) => !optional)) {
        for (const target of (await expandPattern(graph, pattern, context)).targets) {
          const toolchain = await this.#target(await this.#actual(target.label));
          const [type] = toolchain ? labelsIn(attributeOf(toolchain, "toolchain_type") ?? null) : [];
          if (type) append(byType, await this.#actual(type), target.label);
        }
      }
    } catch (error) {
      fail(asBuildError(error));
    }
    return byType;
  }

  /** What a label stands for, through any aliases. */
  async #actual(label: Label): Promise<Label> {
    const chain = new Set([label]);
    for (const link of chain) {
      const target = await this.#target(link);
      const [actual] = target?.rule.name === "alias" ? labelsIn(attributeOf(target, "actual") ?? null) : [];
      if (actual) chain.add(actual);
    }
    return [...chain].at(-1) ?? label;
  }

  async #target(label: Label): Promise<RuleTarget | undefined> {
    await this.#universe.load([label]);
    const target = this.#universe.packageOf(label)?.targets.get(label.name);
    return target?.kind === "rule" ? target : undefined;
  }
}
