import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Artifact } from "./artifact.ts";
import type { Attribute, Attributes, ResolvedAttributes } from "./attribute.ts";
import type { ConfiguredTarget } from "./configured-target.ts";

/** The dependencies of one attribute, in the order written, for each branch of its transition. */
export type Branches = ReadonlyMap<string | null, readonly ConfiguredTarget[]>;

/** A rule's or aspect's attributes, once their dependencies have been analysed. */
export interface Prerequisites {
  readonly schemas: ReadonlyMap<string, Attribute>;
  readonly attr: Readonly<Record<string, unknown>>;
  /** Only attributes that have dependencies appear. */
  readonly targets: ReadonlyMap<string, readonly ConfiguredTarget[]>;
  /** Only attributes with a transition appear. */
  readonly splits: ReadonlyMap<string, Branches> | undefined;
}

/** Reads the attributes of one target. */
export class AttributeView<A extends Attributes> {
  /** Values by name, with `select` resolved and labels replaced by their targets. */
  readonly attr: ResolvedAttributes<A>;
  /** The schema of each attribute. */
  readonly schemas: ReadonlyMap<string, Attribute>;
  readonly #prerequisites: Prerequisites;

  constructor(prerequisites: Prerequisites) {
    this.attr = prerequisites.attr as ResolvedAttributes<A>;
    this.schemas = prerequisites.schemas;
    this.#prerequisites = prerequisites;
  }

  /** The targets of an attribute, whatever its type; none if the rule has no such attribute. */
  targets(name: keyof A & string): readonly ConfiguredTarget[] {
    return this.#prerequisites.targets.get(name) ?? [];
  }

  /** The targets of an attribute with a transition, by the key of each branch. */
  split(name: keyof A & string): Branches {
    return this.#prerequisites.splits?.get(name) ?? new Map([[null, this.targets(name)]]);
  }

  /** The files of an attribute's targets, in order. */
  files(name: keyof A & string): Artifact[] {
    const targets = this.targets(name);
    if (targets.length < 2) return targets[0]?.files.toArray() ?? [];
    const files: Artifact[] = [];
    for (const target of targets) for (const file of target.files.toArray()) files.push(file);
    return files;
  }

  /** The one file of an attribute, if it is set. */
  file(name: keyof A & string): Artifact | undefined {
    const files = this.files(name);
    if (files.length > 1)
      throw new BuildError("invalid-attribute", `attribute '${name}' must have a single file, but has ${files.length}`);
    return files[0];
  }

  /** The program of an attribute, if it is set. */
  executable(name: keyof A & string): Artifact | undefined {
    return this.targets(name)[0]?.executable;
  }

  /** The targets of every attribute. */
  allTargets(): ConfiguredTarget[] {
    return [...this.#prerequisites.targets.values()].flat();
  }
}
