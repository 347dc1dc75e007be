/** Minimal version selection: of each module, the highest version that anything asks for, and no higher. */
import { BuildError } from "@buildgraph/core";
import { compareVersions } from "./version.ts";

/** One version of a module that something asks for. */
export interface Candidate {
  readonly name: string;
  readonly version: string;
  /** Unknown if its MODULE.bazel could not be had. */
  readonly level: number | undefined;
  readonly requirements: readonly Requirement[];
}

export interface Requirement {
  readonly asked: Candidate;
  /** The highest compatibility level that will do, if that is above the one asked for. */
  readonly maxLevel: number;
}

/** The chosen modules, breadth first from the root, each with the choice for each of its requirements. */
export type Selection = ReadonlyMap<Candidate, readonly Candidate[]>;

/** `coexisting` has the versions that `multiple_version_override` allows, by module. */
export function select(
  root: Candidate,
  candidates: readonly Candidate[],
  coexisting: ReadonlyMap<string, readonly string[]>,
): Selection {
  const byName = new Map<string, Candidate[]>();
  for (const candidate of candidates.toSorted((left, right) => compareVersions(left.version, right.version))) {
    byName.set(candidate.name, [...(byName.get(candidate.name) ?? []), candidate]);
  }
  const choose = ({ asked, maxLevel }: Requirement, mayRise: boolean): Candidate => {
    if (asked === root) return root;
    const { name, version, level } = asked;
    const fitting = (byName.get(name) ?? []).filter(
      (other) =>
        level === undefined ||
        other.level === undefined ||
        other.level === level ||
        (mayRise && other.level > level && other.level <= maxLevel),
    );
    const allowed = coexisting.get(name);
    if (!allowed) return fitting.at(-1) ?? asked;
    const nearest = fitting.find(
      (other) => allowed.includes(other.version) && compareVersions(other.version, version) >= 0,
    );
    if (nearest) return nearest;
    throw new BuildError(
      "module-conflict",
      `${name}@${version} is needed, and multiple_version_override allows no compatible version, at least as high, that a module asks for`,
    );
  };
  const walk = (mayRise: boolean): Selection => {
    const selection = new Map<Candidate, readonly Candidate[]>([[root, []]]);
    for (const module of selection.keys()) {
      const choices = module.requirements.map((requirement) => choose(requirement, mayRise));
      selection.set(module, choices);
      for (const choice of choices) if (!selection.has(choice)) selection.set(choice, []);
    }
    return selection;
  };
  const plain = walk(false);
  if (!conflictIn(plain, coexisting)) return plain;
  const risen = walk(true);
  const conflict = conflictIn(risen, coexisting);
  if (!conflict) return risen;
  const described = conflict.map((module) => {
    const [user] = [...risen].find(([, choices]) => choices.includes(module)) ?? [];
    const who = user === root ? "the root module" : `${user?.name}@${user?.version}`;
    return `${who} needs ${module.name}@${module.version}, of compatibility level ${module.level}`;
  });
  throw new BuildError("module-conflict", described.join(", but "), {
    hint: "choose with single_version_override, or allow both with multiple_version_override",
  });
}

function conflictIn(selection: Selection, coexisting: ReadonlyMap<string, unknown>): Candidate[] | undefined {
  const seen = new Map<string, Candidate>();
  for (const module of selection.keys()) {
    const other = seen.get(module.name);
    if (other && !coexisting.has(module.name)) return [other, module];
    seen.set(module.name, module);
  }
  return undefined;
}
