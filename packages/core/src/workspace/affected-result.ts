import type { Digest } from "../files/digest.ts";
import type { Label } from "../label/label.ts";
import type { RuleTarget } from "../loading/target.ts";
import type { AffectedTarget } from "../query/affected.ts";
import { REQUEST_OPTIONS, type RequestOptions } from "./options.ts";
import type { Result } from "./request.ts";

/** Options of `targetHashes` and `affected`. */
export interface ChangeOptions extends RequestOptions {
  /** Files of flags, by their paths from the root, on which every target rests. By default, `.bazelrc`. */
  readonly settingsFiles?: readonly string[] | undefined;
}

/** What has changed: some files or directories, or everything since a git revision. */
export type Change = { readonly files: readonly string[] } | { readonly base: string };

/** Options of `affected`. */
export interface AffectedOptions extends ChangeOptions {
  /** The targets to choose among. By default, `//...`. */
  readonly patterns?: readonly string[] | undefined;
  readonly testsOnly?: boolean | undefined;
}

/** What `Workspace.affected` returns. */
export interface AffectedResult extends Result {
  /** Sorted by label. */
  readonly targets: readonly AffectedTarget[];
}

/** What `Workspace.targetHashes` returns. */
export interface TargetHashesResult extends Result {
  /** By label, sorted. */
  readonly hashes: ReadonlyMap<Label, Digest>;
}

/** What `Workspace.owners` returns. */
export interface OwnersResult extends Result {
  /** For each file as it was given, the rule targets that name it, sorted by label. */
  readonly owners: ReadonlyMap<string, readonly RuleTarget[]>;
}

export const CHANGE_OPTIONS: readonly (keyof ChangeOptions)[] = [...REQUEST_OPTIONS, "settingsFiles"];
