import type { Depset } from "../depset/depset.ts";
import type { Label } from "../label/label.ts";
import type { Args } from "./args.ts";
import type { Artifact } from "./artifact.ts";
import type { Runfiles } from "./runfiles.ts";

/** One step of a build, as data. Inputs and command lines stay nested until the step runs. */
export type Action = SpawnAction | WriteAction | TemplateAction | SymlinkAction | RunfilesAction;

/** The configured target whose analysis made an action. */
export interface ActionOwner {
  readonly label: Label;
  /** The name of the target's rule. */
  readonly rule: string;
  /** The checksum of the configuration. */
  readonly configuration: string;
  /** Whether the target is built to run during the build. */
  readonly isTool: boolean;
  readonly aspect?: string | undefined;
}

interface ActionBase {
  readonly owner: ActionOwner;
  /** A word for the kind of work, such as `CppCompile`. */
  readonly mnemonic: string;
  readonly progressMessage?: string | undefined;
  readonly inputs: Depset<Artifact>;
  /** Never empty; the first names the action in records and messages. */
  readonly outputs: readonly Artifact[];
}

/** Runs a program in the execution root. */
export interface SpawnAction extends ActionBase {
  readonly type: "spawn";
  /** Expand with `commandLineOf`. */
  readonly argv: readonly (string | Args)[];
  /** `argv` is `[shell, "-c", script, name, ...arguments]`, so a long script may move into a file. */
  readonly isShell: boolean;
  /** The whole environment. */
  readonly env: Readonly<Record<string, string>>;
  /** Execution requirements and tags, such as `no-sandbox`. */
  readonly requirements: Readonly<Record<string, string>>;
  /** Properties of the remote platform to run on. */
  readonly execProperties: Readonly<Record<string, string>>;
  /** Absolute paths of programs outside the workspace, such as the compiler, whose contents decide the result. */
  readonly hostTools: readonly string[];
  readonly depfile?: Depfile | undefined;
  /** An output that lists, one to a line, inputs that did not affect the result. */
  readonly unusedInputsList?: Artifact | undefined;
  /**
   * The variable that names a directory of this action's own, relative to the execution root. On this machine
   * it keeps its contents from one run to the next; elsewhere it may be absent. It must never change the result.
   */
  readonly scratchVariable?: string | undefined;
}

/** Lets a compiler say which of many declared inputs it read, so that edits to the others rerun nothing. */
export interface Depfile {
  /** One of the outputs, in Makefile syntax. A relative path in it that is no input is an error. */
  readonly file: Artifact;
  /** Further inputs, whose contents count only if the file names them. Their paths always count. */
  readonly candidates: Depset<Artifact>;
}

/** Writes text to its one output. */
export interface WriteAction extends ActionBase {
  readonly type: "write";
  readonly content: string | Args;
  readonly executable: boolean;
}

/** Copies a template to its one output, replacing each key in turn with its value. */
export interface TemplateAction extends ActionBase {
  readonly type: "template";
  readonly template: Artifact;
  readonly substitutions: readonly (readonly [key: string, value: string])[];
  readonly executable: boolean;
}

/** Makes its one output a link: to an input, or with the given text. */
export interface SymlinkAction extends ActionBase {
  readonly type: "symlink";
  readonly target: Artifact | string;
  /** The target must be executable. */
  readonly executable: boolean;
}

/** Lays out an executable's runfiles as a tree of links. */
export interface RunfilesAction extends ActionBase {
  readonly type: "runfiles";
  readonly runfiles: Runfiles;
  readonly workspaceName: string;
  /** The text of `_repo_mapping`, by which runfiles libraries resolve repository names. */
  readonly repositoryMapping: string;
  /** Files of other repositories also appear under `external/` in the main repository's directory. */
  readonly legacyExternal: boolean;
}

/** What to show while an action runs. */
export function describeAction(action: Action): string {
  return action.progressMessage ?? `${action.mnemonic} ${action.outputs[0]?.rootRelativePath}`;
}

/** The sets of files that an action may read: its inputs, and those that only its dependency file can rule out. */
export function inputsOf(action: Action): Depset<Artifact>[] {
  return action.type === "spawn" && action.depfile ? [action.inputs, action.depfile.candidates] : [action.inputs];
}
