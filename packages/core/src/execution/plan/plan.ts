import type { Artifact } from "../../analysis/artifact.ts";
import type { Depset } from "../../depset/depset.ts";
import type { Location } from "../../diagnostic/diagnostic.ts";
import type { Label } from "../../label/label.ts";

/** A set of files to build for one target. */
export interface Goal {
  readonly label: Label;
  readonly files: Depset<Artifact>;
}

/** Where a build finds what it does not make. */
export interface Site {
  /** The directory that `bazel-bin` links to. */
  readonly binDirectory: string;
  /** The directory of each external repository that has inputs, by canonical name. */
  readonly repositories: ReadonlyMap<string, string>;
}

/** All that execution needs from analysis. It refers to no node of the evaluator. */
export interface Plan extends Site {
  readonly goals: readonly Goal[];
  /** Where a target is declared. */
  locate(label: Label): Location | undefined;
}
