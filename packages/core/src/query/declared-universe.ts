import { asBuildError } from "../diagnostic/diagnostic.ts";
import type { Outcome } from "../graph/node-kind.ts";
import type { Label, PackageId } from "../label/label.ts";
import type { Package } from "../loading/package.ts";
import { packageNode } from "../loading/package-node.ts";
import { expandPattern } from "../loading/pattern-expansion.ts";
import type { Target } from "../loading/target.ts";
import { findTarget } from "../loading/target-node.ts";
import { PRIVATE } from "../loading/visibility.ts";
import { edgesOf } from "./edges.ts";
import type { QueryHost, Universe } from "./universe.ts";

/** Targets as their packages declare them, with edges through every branch of a `select`. */
export class DeclaredUniverse implements Universe<Target> {
  readonly host: QueryHost;
  readonly #packages = new Map<PackageId, Outcome<Package>>();
  readonly #undeclared = new Map<Label, Target>();

  constructor(host: QueryHost) {
    this.host = host;
  }

  targetOf(target: Target): Target {
    return target;
  }

  async expand(pattern: string): Promise<readonly Target[]> {
    const { graph, context, fail } = this.host;
    const { targets, packages, errors } = await expandPattern(graph, pattern, context);
    for (const error of errors) fail(error);
    for (const value of packages) this.#packages.set(value.packageId, { ok: true, value });
    return targets;
  }

  /** The targets of patterns taken in order, of which those that start with `-` subtract. */
  async select(patterns: readonly string[]): Promise<Set<Target>> {
    const targets = new Set<Target>();
    for (const pattern of patterns) {
      const operation = pattern.startsWith("-") ? "delete" : "add";
      for (const target of await this.expand(pattern.replace(/^-/, ""))) targets[operation](target);
    }
    return targets;
  }

  async dependenciesOf(targets: readonly Target[]): Promise<Target[][]> {
    const edges = targets.map((target) => this.edgesOf(target));
    await this.load(edges.flat());
    return targets.map((target, index) => this.#find(target, edges[index] ?? []));
  }

  async resolve(from: Target, labels: readonly Label[]): Promise<Target[]> {
    await this.load(labels);
    return this.#find(from, labels);
  }

  async edgesWithin(targets: ReadonlySet<Target>): Promise<(target: Target) => Target[]> {
    let byLabel: Map<Label, Target> | undefined;
    return (target) => {
      byLabel ??= new Map(Array.from(targets, (each) => [each.label, each]));
      return this.edgesOf(target).flatMap((label) => byLabel?.get(label) ?? []);
    };
  }

  edgesOf(target: Target): Label[] {
    return edgesOf(target, this.packageOf(target.label), this.host.options);
  }

  /** A label's package, if it has been loaded without error. */
  packageOf({ packageId }: Label): Package | undefined {
    const outcome = this.#packages.get(packageId);
    return outcome?.ok ? outcome.value : undefined;
  }

  /** The packages of some targets, each once. */
  packagesOf(targets: Iterable<Target>): Package[] {
    return [...new Set(Array.from(targets, ({ label }) => this.packageOf(label) ?? []).flat())];
  }

  /** Loads the packages of these labels together. A broken one is an error only once a target of it is wanted. */
  async load(labels: readonly Label[]): Promise<void> {
    const ids = [...new Set(labels.map(({ packageId }) => packageId))].filter((id) => !this.#packages.has(id));
    if (ids.length === 0) return;
    const outcomes = await this.host.graph.settleAll(packageNode, ids);
    for (const [index, outcome] of outcomes.entries()) this.#packages.set(ids[index] as PackageId, outcome);
  }

  /** The target of a file such as a `.bzl` file, which its package need not declare. */
  file(label: Label, path: string): Target {
    const location = { file: path, line: 1, column: 1 };
    const known = this.#undeclared.get(label) ?? this.packageOf(label)?.targets.get(label.name);
    const target: Target = known ?? { kind: "source", label, visibility: PRIVATE, exported: false, location };
    this.#undeclared.set(label, target);
    return target;
  }

  #find(from: Target, labels: readonly Label[]): Target[] {
    return labels.flatMap((label) => {
      const outcome = this.#packages.get(label.packageId) as Outcome<Package>;
      try {
        if (!outcome.ok) throw outcome.error;
        return findTarget(outcome.value, label);
      } catch (thrown) {
        const error = asBuildError(thrown);
        const details = { location: from.location, target: String(from.label) };
        this.host.fail(error.diagnostic.location ? error : error.within(details, `${from.label} needs '${label}': `));
        return [];
      }
    });
  }
}
