import { basename, dirname } from "node:path";
import { joinPath, type Label } from "../label/label.ts";
import type { RuleTarget, Target } from "../loading/target.ts";
import type { DeclaredUniverse } from "./declared-universe.ts";
import { toolchainTypesOf } from "./edges.ts";
import type { Influences } from "./influences.ts";
import { exploreBackwards } from "./traversal.ts";

/**
 * What happened to a target:
 * - `contents`: a source file changed.
 * - `declaration`: its attributes changed, or the code of its rule.
 * - `added`: it is new, or its package could not be loaded before.
 * - `deleted`: a file that its glob matched is gone.
 * - `package`: its BUILD file changed, or a file which that loads.
 * - `setup`: a file changed that sets up the workspace or its repositories.
 */
export type ChangeKind = "contents" | "declaration" | "added" | "deleted" | "package" | "setup";

/** A change to one target. */
export interface TargetChange {
  readonly kind: ChangeKind;
  readonly label: Label;
  /** For `deleted`, `package` and `setup`, the file, as a path from the workspace's root. */
  readonly file?: string | undefined;
}

/** A rule target that a change reaches. */
export interface AffectedTarget {
  readonly target: RuleTarget;
  /** The nearest change. */
  readonly cause: TargetChange;
  /** Its dependency on the way to the cause. Absent if it changed itself. */
  readonly via: Label | undefined;
}

export type ChangeOf = (target: Target) => Omit<TargetChange, "label"> | undefined;

/** Each rule target that has changed, or that something which has influences. */
export async function spreadChanges(influences: Influences, changeOf: ChangeOf): Promise<AffectedTarget[]> {
  const causes = new Map<Target | undefined, TargetChange>();
  for (const target of influences.keys()) {
    const change = changeOf(target);
    if (change) causes.set(target, { ...change, label: target.label });
  }
  const dependenciesOf = async (targets: readonly Target[]): Promise<(readonly Target[])[]> =>
    targets.map((target) => influences.get(target) ?? []);
  const reached = await exploreBackwards({ dependenciesOf }, influences.keys(), (target) => causes.has(target));
  return [...reached].flatMap(([target, via]) => {
    const cause = (causes.get(target) ?? causes.get(via)) as TargetChange;
    causes.set(target, cause);
    return target.kind === "rule" ? [{ target, cause, via: via?.label }] : [];
  });
}

/** Some absolute paths, each of which stands for all that is beneath it too. */
export class PathSet {
  readonly #paths: ReadonlySet<string>;
  readonly #ancestors: ReadonlySet<string>;

  constructor(paths: readonly string[]) {
    this.#paths = new Set(paths);
    this.#ancestors = new Set(paths.flatMap(lineage));
  }

  /** Whether a file is one of the paths or lies beneath one, or a directory holds one. */
  touches(path: string): boolean {
    return this.#ancestors.has(path) || lineage(path).some((each) => this.#paths.has(each));
  }
}

function lineage(path: string): string[] {
  const paths = [path];
  for (const each of paths) if (dirname(each) !== each) paths.push(dirname(each));
  return paths;
}

/** The path of a label's file from the top of its repository. */
export function pathOfLabel({ packageName, name }: Label): string {
  return joinPath(packageName, name === "." ? "" : name);
}

/** The files that a target's package was read from. */
export function packageFiles(universe: DeclaredUniverse, { label }: Target): Label[] {
  const { buildFile, loads = [] } = universe.packageOf(label) ?? {};
  return buildFile === undefined ? [] : [label.packageId.label(basename(buildFile)), ...loads];
}

/** Whether the files that set up repositories and register toolchains have a say in what a target is. */
export function restsOnSetup(target: Target): boolean {
  const isBound = target.label.packageName === "external";
  return target.label.repository !== "" || isBound || (target.kind === "rule" && toolchainTypesOf(target).length > 0);
}
