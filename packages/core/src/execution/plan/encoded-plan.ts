/** A plan as JSON and back. Sets stay nested, command lines are expanded, and whatever repeats is stored once. */
import type { Action, ActionOwner, SpawnAction } from "../../analysis/action.ts";
import type { ArtifactKind } from "../../analysis/artifact.ts";
import type { DepsetOrder } from "../../depset/depset.ts";
import type { Location } from "../../diagnostic/diagnostic.ts";
import type { ExpandedSpawnAction } from "../task.ts";

/** Numbers are places in the tables. Each row refers only to rows before it. */
export interface EncodedPlan {
  readonly values: readonly unknown[];
  readonly labels: readonly (readonly [repository: string, directory: string, name: string, Location | null])[];
  readonly files: readonly (readonly [ArtifactKind, root: number, path: string, owner: number, parent: number])[];
  readonly sets: readonly (readonly [DepsetOrder, direct: number[], transitive: number[]])[];
  readonly actions: readonly EncodedAction[];
  readonly goals: readonly (readonly [label: number, files: number])[];
}

export type EncodedAction = readonly [
  label: number,
  /** The rest of its owner, its type and its mnemonic. */
  common: number,
  progressMessage: string | null,
  inputs: number,
  outputs: number[],
  details: Details[Action["type"]],
];

export type Links = readonly (readonly [path: string, file: number])[];

export interface Details {
  spawn: {
    argv: number[];
    /** Those of its fields that many actions share. */
    settings: number;
    paramFiles?: ExpandedSpawnAction["paramFiles"] | undefined;
    depfile?: readonly [file: number, candidates: number] | undefined;
    unused?: number | undefined;
  };
  write: { content: string; executable: boolean };
  template: { template: number; substitutions: readonly (readonly [string, string])[]; executable: boolean };
  symlink: { target: number | string; executable: boolean };
  runfiles: {
    files: number;
    symlinks: Links;
    rootSymlinks: Links;
    empty: string[];
    name: string;
    mapping: number;
    legacy: boolean;
  };
}

export type Base = Pick<Action, "owner" | "mnemonic" | "progressMessage" | "inputs" | "outputs">;
export type Common = Omit<ActionOwner, "label"> & Pick<Action, "type" | "mnemonic">;
export type Settings = Pick<
  SpawnAction,
  "isShell" | "env" | "requirements" | "execProperties" | "hostTools" | "scratchVariable"
>;
