import { Depset, depset } from "../depset/depset.ts";
import { compact, NONE } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { joinPath } from "../label/label.ts";
import type { Action, ActionOwner, Depfile, SpawnAction } from "./action.ts";
import { checkShareable } from "./action-conflicts.ts";
import type { Args } from "./args.ts";
import { Artifact, type ArtifactKind } from "./artifact.ts";

/** Files, as a list or a depset. */
export type Files = readonly Artifact[] | Depset<Artifact>;

/** What `run` and `runShell` share. */
export interface SpawnOptions {
  readonly outputs: readonly Artifact[];
  readonly inputs?: Files | undefined;
  /** Inputs that are programs. Each brings its runfiles. */
  readonly tools?: Files | undefined;
  readonly arguments?: readonly (string | Args)[] | undefined;
  readonly env?: Readonly<Record<string, string>> | undefined;
  /** Start from `PATH` and `--action_env`, rather than from an empty environment. */
  readonly useDefaultShellEnv?: boolean | undefined;
  readonly mnemonic?: string | undefined;
  /** May hold `%{label}`, `%{input}` and `%{output}`. */
  readonly progressMessage?: string | undefined;
  readonly requirements?: Readonly<Record<string, string>> | undefined;
  readonly hostTools?: readonly string[] | undefined;
  readonly depfile?: Depfile | undefined;
  readonly unusedInputsList?: Artifact | undefined;
  /** See `SpawnAction.scratchVariable`. */
  readonly scratchVariable?: string | undefined;
}

/** Where to declare an output, other than in the target's package. */
export interface DeclareOptions {
  /** In the directory of this file. */
  readonly sibling?: Artifact | undefined;
  /** At the top of the configuration's output directory. */
  readonly atRoot?: boolean | undefined;
}

export interface ActionDefaults {
  readonly requirements: Readonly<Record<string, string>>;
  readonly execProperties: Readonly<Record<string, string>>;
  shellEnvironment(): Readonly<Record<string, string>>;
}

const NO_VARIABLES: Readonly<Record<string, string>> = Object.freeze({});
const SHELL = "/bin/bash";

/** Declares the outputs and actions of one target: `ctx.actions`. */
export class ActionFactory {
  readonly owner: ActionOwner;
  /** The execution requirements that the target's tags give all its actions. */
  readonly requirements: Readonly<Record<string, string>>;
  readonly execProperties: Readonly<Record<string, string>>;
  /** `PATH` and the variables of `--action_env`. */
  readonly shellEnvironment: () => Readonly<Record<string, string>>;
  readonly #root: string;
  readonly #declared = new Map<string, Artifact>();
  readonly #actions: Action[] = [];
  #isClosed = false;

  constructor(owner: ActionOwner, root: string, defaults: ActionDefaults) {
    this.owner = owner;
    this.#root = root;
    this.requirements = defaults.requirements;
    this.execProperties = defaults.execProperties;
    this.shellEnvironment = defaults.shellEnvironment;
  }

  /** Declares an output file. Declaring one name twice gives the same artifact. */
  declareFile(name: string, options?: DeclareOptions): Artifact {
    return this.declare("file", name, options);
  }

  /** Declares an output directory, whose contents its action decides. */
  declareDirectory(name: string, options?: DeclareOptions): Artifact {
    return this.declare("directory", name, options);
  }

  /** Declares an output of any kind. */
  declare(kind: Exclude<ArtifactKind, "source">, name: string, { sibling, atRoot }: DeclareOptions = {}): Artifact {
    const { label } = this.owner;
    const directory = sibling
      ? sibling.rootRelativePath.replace(/\/?[^/]*$/, "")
      : atRoot
        ? ""
        : label.packageId.execPath;
    const artifact = new Artifact(kind, this.#root, joinPath(directory, normalize(name)), label);
    const earlier = this.#declared.get(artifact.path);
    if (!earlier) this.#declared.set(artifact.path, artifact);
    else if (earlier.kind !== kind) {
      throw invalid(`the output '${artifact.rootRelativePath}' is declared both as a ${earlier.kind} and as a ${kind}`);
    }
    return earlier ?? artifact;
  }

  /** Runs a program: a file, or the name or absolute path of one on the host. */
  run(options: SpawnOptions & { readonly executable: Artifact | string }): void {
    const { executable } = options;
    if (typeof executable === "string") this.#spawn([executable], false, options, NONE);
    else {
      // A bare name would be looked for on PATH.
      const { path } = executable;
      this.#spawn([path.includes("/") ? path : `./${path}`], false, options, [executable]);
    }
  }

  /** Runs a bash script, which sees `arguments` as `$1` and onwards. */
  runShell(options: SpawnOptions & { readonly command: string }): void {
    this.#spawn([SHELL, "-c", options.command, ""], true, options, NONE);
  }

  write(output: Artifact, content: string | Args, { executable = false, mnemonic = "FileWrite" } = {}): void {
    this.add({
      type: "write",
      owner: this.owner,
      mnemonic,
      inputs: Depset.empty,
      outputs: [output],
      content,
      executable,
    });
  }

  expandTemplate(
    output: Artifact,
    template: Artifact,
    substitutions: Iterable<readonly [string, string]>,
    { executable = false } = {},
  ): void {
    const files = { inputs: depset([template]), outputs: [output] };
    this.add({
      type: "template",
      owner: this.owner,
      mnemonic: "TemplateExpand",
      ...files,
      template,
      substitutions: [...substitutions],
      executable,
    });
  }

  /** Links `output` to a file or directory of its own kind, or, if it was declared as a `symlink`, to any path. */
  symlink(output: Artifact, target: Artifact | string, { executable = false } = {}): void {
    const isPath = typeof target === "string";
    if (isPath !== (output.kind === "symlink")) {
      throw invalid(
        `'${output.shortPath}': a link to a path needs declare_symlink(), and a link to a file does not take it`,
      );
    }
    if (!isPath && !target.isSource && (target.kind === "directory") !== (output.kind === "directory")) {
      throw invalid(
        `'${output.shortPath}' and its target '${target.shortPath}' must both be files or both be directories`,
      );
    }
    const files = { inputs: depset(isPath ? [] : [target]), outputs: [output] };
    this.add({ type: "symlink", owner: this.owner, mnemonic: "Symlink", ...files, target, executable });
  }

  /** Registers an action as it stands. */
  add(action: Action): void {
    if (this.#isClosed) throw invalid("actions cannot be declared after the implementation has returned");
    if (action.outputs.length === 0) throw invalid("an action needs at least one output");
    for (const output of action.outputs) {
      if (this.#declared.get(output.path) !== output) {
        throw invalid(`'${output.shortPath}' cannot be an output of this target, which did not declare it`);
      }
      if (output.producer && output.producer !== action) {
        checkShareable(output.path, output.producer, action);
        return;
      }
      output.producer = action;
    }
    this.#actions.push(action);
  }

  /** Ends the declarations, checks that every output has an action, and returns the actions. */
  close(): readonly Action[] {
    this.#isClosed = true;
    for (const { producer } of this.#declared.values()) {
      if (producer) continue;
      const orphans = [...this.#declared.values()].filter((output) => !output.producer);
      throw invalid(`no action generates ${orphans.map(({ shortPath }) => `'${shortPath}'`).join(", ")}`);
    }
    return compact(this.#actions);
  }

  #spawn(head: readonly string[], isShell: boolean, options: SpawnOptions, programs: readonly Artifact[]): void {
    const { outputs, env = NO_VARIABLES, requirements, progressMessage } = options;
    const inputs = inputSetOf(options, programs);
    const action: SpawnAction = {
      type: "spawn",
      owner: this.owner,
      mnemonic: options.mnemonic ?? "Action",
      progressMessage: progressMessage?.includes("%{") ? this.#fill(progressMessage, inputs, outputs) : progressMessage,
      inputs,
      outputs: outputs.length > 2 || outputs[0] === outputs[1] ? [...new Set(outputs)] : outputs.slice(),
      argv: (head as readonly (string | Args)[]).concat(options.arguments ?? []),
      isShell,
      env: !options.useDefaultShellEnv
        ? env
        : env === NO_VARIABLES
          ? this.shellEnvironment()
          : { ...this.shellEnvironment(), ...env },
      requirements: requirements ? { ...this.requirements, ...requirements } : this.requirements,
      execProperties: this.execProperties,
      hostTools: options.hostTools ?? NONE,
      depfile: options.depfile,
      unusedInputsList: options.unusedInputsList,
      scratchVariable: options.scratchVariable,
    };
    this.add(action);
  }

  #fill(message: string, inputs: Depset<Artifact>, outputs: readonly Artifact[]): string {
    return message.replace(/%\{(label|input|output)\}/g, (_, word) =>
      word === "label"
        ? String(this.owner.label)
        : ((word === "input" ? inputs.sample : outputs[0])?.rootRelativePath ?? ""),
    );
  }
}

/** An action's inputs, with its tools and their runfiles. */
function inputSetOf({ inputs = NONE, tools = NONE }: SpawnOptions, programs: readonly Artifact[]): Depset<Artifact> {
  const direct =
    tools === NONE && programs.length === 0
      ? NONE
      : [...programs, ...(tools instanceof Depset ? tools.toArray() : tools)].flatMap((tool) =>
          tool.runfilesTree ? [tool, tool.runfilesTree] : [tool],
        );
  if (inputs instanceof Depset) return Depset.merge("default", direct, [inputs]);
  return depset(direct.length === 0 ? inputs : inputs.concat(direct));
}

/** An output's name without empty segments or dots. */
function normalize(name: string): string {
  if (!/(?:^|\/)\.{0,2}(?:\/|$)|\0/.test(name)) return name;
  const segments = name.split("/").filter((part) => part !== "" && part !== ".");
  if (name.startsWith("/") || segments.length === 0 || segments.includes("..") || name.includes("\0")) {
    throw invalid(`the output '${name}' must be a path within the package's directory`);
  }
  return segments.join("/");
}

/** The tags that are execution requirements, which pass from a target to its actions. */
export function requirementsOfTags(tags: readonly string[]): Readonly<Record<string, string>> {
  if (tags.length === 0) return NO_VARIABLES;
  const names = tags.filter((tag) =>
    /^(no-|requires-|block-|supports-|disable-|cpu:|resources:|local$|exclusive)/.test(tag),
  );
  return names.length === 0 ? NO_VARIABLES : Object.fromEntries(names.map((name) => [name, ""]));
}

function invalid(message: string): BuildError {
  return new BuildError("invalid-action", message);
}
