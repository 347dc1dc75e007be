import { Label, type PackageId } from "../label/label.ts";
import type { CoverageCollector } from "./coverage-collector.ts";
import type { DeclarePackage } from "./declared-targets.ts";
import type { FlagDefinitions } from "./flag.ts";
import type { RepositoryRule } from "./repositories/repository-rule.ts";
import type { RepositoryTools } from "./repositories/tools.ts";
import type { RuleClass } from "./rule-class.ts";

/** Values by the names that Starlark knows them by: rules, providers, host functions and plain data. */
export type Exports = Readonly<Record<string, unknown>>;

/** A set of rules, with whatever BUILD files expect to find beside them. */
export interface RulePack {
  readonly name: string;
  /** Changes whenever the pack's code or options do. See `Loader.version`. */
  readonly version?: string | undefined;
  /** Rules that BUILD files call without a `load`, and macros through `native`. */
  readonly rules?: readonly RuleClass[];
  /** Names predeclared in `.bzl` files, such as `CcInfo`. */
  readonly globals?: Exports;
  /** Stand-ins for `.bzl` files, by label: their exports, or Starlark source. */
  readonly modules?: Readonly<Record<string, Exports | string>>;
  /**
   * Stand-ins for packages, such as `@platforms//os`. A repository that a module or package here belongs
   * to needs no declaration, and is never fetched.
   */
  readonly packages?: Readonly<Record<string, DeclarePackage>>;
  /** Labels of `toolchain` targets, considered after every one that the workspace registers. */
  readonly toolchains?: readonly string[];
  /** Repository rules that WORKSPACE files call without a `load`, and their macros through `native`. */
  readonly repositoryRules?: readonly RepositoryRule[];
  /** Downloads, archives, patches and module registries, for every repository rule. */
  readonly repositoryTools?: RepositoryTools;
  readonly flags?: FlagDefinitions;
  /** Reads the coverage data that this pack's programs write. */
  readonly coverage?: CoverageCollector;
}

/** All the packs of a workspace, merged. Of two definitions of one name, the later pack's stands. */
export class Catalogue {
  readonly packs: readonly RulePack[];
  readonly rules: ReadonlyMap<string, RuleClass>;
  readonly repositoryRules: ReadonlyMap<string, RepositoryRule>;
  readonly repositoryTools: RepositoryTools | undefined;
  readonly globals: Exports;
  readonly modules: ReadonlyMap<Label, Exports | string>;
  /** Several packs may add to one package. */
  readonly packages: ReadonlyMap<PackageId, readonly DeclarePackage[]>;
  /** The names of the repositories that packs stand in for. */
  readonly standIns: ReadonlySet<string>;

  constructor(packs: readonly RulePack[]) {
    const modules = packs.flatMap((pack) => Object.entries(pack.modules ?? {}));
    const packages = new Map<PackageId, DeclarePackage[]>();
    this.packs = packs;
    this.rules = new Map(packs.flatMap((pack) => pack.rules ?? []).map((rule) => [rule.name, rule]));
    this.repositoryRules = new Map(
      packs.flatMap((pack) => pack.repositoryRules ?? []).map((rule) => [rule.name, rule]),
    );
    this.repositoryTools = packs.findLast((pack) => pack.repositoryTools)?.repositoryTools;
    this.globals = Object.assign({}, ...packs.map((pack) => pack.globals));
    this.modules = new Map(modules.map(([label, module]) => [Label.parse(label), module]));
    for (const { packageId } of this.modules.keys()) packages.set(packageId, []);
    for (const [name, declare] of packs.flatMap((pack) => Object.entries(pack.packages ?? {}))) {
      const { packageId } = Label.parse(`${name}:BUILD`);
      packages.set(packageId, [...(packages.get(packageId) ?? []), declare]);
    }
    this.packages = packages;
    this.standIns = new Set([...packages.keys()].map(({ repository }) => repository).filter(Boolean));
  }
}
