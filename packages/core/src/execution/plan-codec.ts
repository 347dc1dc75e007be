/** A plan as JSON and back. Sets stay nested, command lines are expanded, and whatever repeats is stored once. */
import type { Action, ActionOwner, SpawnAction } from "../analysis/action.ts";
import { Artifact, type ArtifactKind } from "../analysis/artifact.ts";
import { commandLineOf, contentOf } from "../analysis/command-line.ts";
import { Runfiles, type SymlinkEntry } from "../analysis/runfiles.ts";
import { Depset, type DepsetOrder, depset } from "../depset/depset.ts";
import { foldDepset } from "../depset/fold.ts";
import { BuildError, type Location } from "../diagnostic/diagnostic.ts";
import { TimeSlice } from "../graph/time-slice.ts";
import { type Label, PackageId } from "../label/label.ts";
import type { Plan } from "./plan.ts";
import { reachableSteps } from "./scheduler.ts";
import type { ExpandedSpawnAction } from "./task.ts";

/** Beyond this many arguments, analysing again is quicker than reading them. */
const MOST_ARGUMENTS = 10_000_000;

/** Numbers are places in the tables. Each row refers only to rows before it. */
export interface EncodedPlan {
  readonly values: readonly unknown[];
  readonly labels: readonly (readonly [repository: string, directory: string, name: string, Location | null])[];
  readonly files: readonly (readonly [ArtifactKind, root: number, path: string, owner: number, parent: number])[];
  readonly sets: readonly (readonly [DepsetOrder, direct: number[], transitive: number[]])[];
  readonly actions: readonly EncodedAction[];
  readonly goals: readonly (readonly [label: number, files: number])[];
}

type EncodedAction = readonly [
  label: number,
  /** The rest of its owner, its type and its mnemonic. */
  common: number,
  progressMessage: string | null,
  inputs: number,
  outputs: number[],
  details: Details[Action["type"]],
];

type Links = readonly (readonly [path: string, file: number])[];

interface Details {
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
  runfiles: { files: number; symlinks: Links; rootSymlinks: Links; empty: string[]; name: string; mapping: number };
}

type Common = Omit<ActionOwner, "label"> & Pick<Action, "type" | "mnemonic">;
type Settings = Pick<SpawnAction, "isShell" | "env" | "requirements" | "execProperties" | "hostTools" | "scratchVariable">;

/** Gives each distinct key one row. */
class Table<Key, Row> {
  readonly rows: Row[] = [];
  readonly #places = new Map<Key, number>();

  place(key: Key, row: () => Row): number {
    let place = this.#places.get(key);
    if (place === undefined) {
      place = this.rows.push(row()) - 1;
      this.#places.set(key, place);
    }
    return place;
  }
}

/** Nothing if some command line can be known only during a build, as when it lists a built directory. */
export async function encodePlan(plan: Plan): Promise<EncodedPlan | undefined> {
  const encoder = new Encoder(plan);
  const actions: EncodedAction[] = [];
  const slice = new TimeSlice();
  try {
    for (const step of reachableSteps(plan.goals.map(({ files }) => files))) {
      if (!(step instanceof Depset)) actions.push(encoder.action(step));
      if (slice.isOver) await slice.next();
    }
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
  const goals = plan.goals.map(({ label, files }) => [encoder.label(label), encoder.set(files)] as const);
  const { values, labels, files, sets } = encoder;
  return { values: values.rows, labels: labels.rows, files: files.rows, sets, actions, goals };
}

class Encoder {
  readonly values = new Table<string, unknown>();
  readonly labels = new Table<Label, EncodedPlan["labels"][0]>();
  readonly files = new Table<string, EncodedPlan["files"][0]>();
  readonly sets: EncodedPlan["sets"][0][] = [];
  readonly #setPlaces = new Map<Depset<Artifact>, number>();
  readonly #plan: Plan;
  #arguments = 0;

  constructor(plan: Plan) {
    this.#plan = plan;
  }

  label(label: Label): number {
    return this.labels.place(label, () => [label.repository, label.packageName, label.name, this.#plan.locate(label) ?? null]);
  }

  set(set: Depset<Artifact>): number {
    return foldDepset(set, this.#setPlaces, ({ order, direct }, children) => {
      return this.sets.push([order, direct.map(this.#file), children]) - 1;
    });
  }

  action(action: Action): EncodedAction {
    const { type, mnemonic, progressMessage = null, inputs, outputs } = action;
    const { label, rule, configuration, isTool, aspect } = action.owner;
    const common = this.#value({ rule, configuration, isTool, aspect, type, mnemonic } satisfies Common);
    return [this.label(label), common, progressMessage, this.set(inputs), outputs.map(this.#file), this.#details(action)];
  }

  #details(action: Action): Details[Action["type"]] {
    switch (action.type) {
      case "spawn":
        return this.#spawn(action);
      case "write":
        return { content: contentOf(action, refuse), executable: action.executable };
      case "template":
        return { template: this.#file(action.template), substitutions: action.substitutions, executable: action.executable };
      case "symlink": {
        const { target, executable } = action;
        return { target: typeof target === "string" ? target : this.#file(target), executable };
      }
      case "runfiles": {
        const { files, symlinks, rootSymlinks, emptyFiles } = action.runfiles;
        const links = (entries: Depset<SymlinkEntry>): Links =>
          entries.toArray().map(({ path, target_file }) => [path, this.#file(target_file)]);
        return {
          files: this.set(files),
          symlinks: links(symlinks),
          rootSymlinks: links(rootSymlinks),
          empty: emptyFiles.toArray(),
          name: action.workspaceName,
          mapping: this.#text(action.repositoryMapping),
        };
      }
    }
  }

  #spawn(action: SpawnAction): Details["spawn"] {
    const { isShell, env, requirements, execProperties, hostTools, scratchVariable, depfile, unusedInputsList } = action;
    const { argv, paramFiles } = commandLineOf(action, refuse);
    this.#arguments += paramFiles.reduce((sum, { content }) => sum + content.length / 8, argv.length);
    if (this.#arguments > MOST_ARGUMENTS) refuse();
    return {
      argv: argv.map(this.#text),
      settings: this.#value({ isShell, env, requirements, execProperties, hostTools, scratchVariable } satisfies Settings),
      paramFiles: paramFiles.length > 0 ? paramFiles : undefined,
      depfile: depfile && [this.#file(depfile.file), this.set(depfile.candidates)],
      unused: unusedInputsList && this.#file(unusedInputsList),
    };
  }

  readonly #file = (file: Artifact): number =>
    this.files.place(file.path, () => [
      file.kind,
      this.#text(file.root),
      file.rootRelativePath,
      this.label(file.owner),
      file.parent ? this.#file(file.parent) : -1,
    ]);

  readonly #text = (text: string): number => this.values.place(text, () => text);

  #value(value: object): number {
    // No argument has a NUL in it, so this key is never that of a text.
    return this.values.place(`\0${JSON.stringify(value)}`, () => value);
  }
}

function refuse(): never {
  throw new BuildError("not-stored", "the plan cannot be stored");
}

export function decodePlan(encoded: EncodedPlan): Pick<Plan, "goals" | "locate"> {
  const value = <T>(place: number): T => encoded.values[place] as T;
  const labels = encoded.labels.map(([repository, directory, name]) => PackageId.of(repository, directory).label(name));
  const files: Artifact[] = [];
  const sets: Depset<Artifact>[] = [];
  const file = (place: number): Artifact => files[place] as Artifact;
  const set = (place: number): Depset<Artifact> => sets[place] as Depset<Artifact>;
  for (const [kind, root, path, owner, parent] of encoded.files) {
    files.push(new Artifact(kind, value(root), path, labels[owner] as Label, parent < 0 ? undefined : file(parent)));
  }
  for (const [order, direct, transitive] of encoded.sets) sets.push(Depset.merge(order, direct.map(file), transitive.map(set)));

  const links = (entries: Links): Depset<SymlinkEntry> =>
    depset(entries.map(([path, target]) => ({ path, target_file: file(target) })));
  const readers: { [Type in Action["type"]]: (details: Details[Type]) => object } = {
    spawn: ({ argv, settings, paramFiles, depfile, unused }) =>
      Object.assign(
        {
          argv: argv.map(value<string>),
          paramFiles,
          depfile: depfile && { file: file(depfile[0]), candidates: set(depfile[1]) },
          unusedInputsList: unused === undefined ? undefined : file(unused),
        },
        value<Settings>(settings),
      ),
    write: (details) => details,
    template: (details) => ({ ...details, template: file(details.template) }),
    symlink: ({ target, executable }) => ({ target: typeof target === "string" ? target : file(target), executable }),
    runfiles: (details) => ({
      runfiles: new Runfiles({
        files: set(details.files),
        symlinks: links(details.symlinks),
        rootSymlinks: links(details.rootSymlinks),
        emptyFiles: depset(details.empty),
      }),
      workspaceName: details.name,
      repositoryMapping: value(details.mapping),
    }),
  };
  for (const [label, common, progressMessage, inputs, outputs, details] of encoded.actions) {
    const { type, mnemonic, rule, configuration, isTool, aspect } = value<Common>(common);
    const action = Object.assign(readers[type](details as never), {
      type,
      mnemonic,
      owner: { label: labels[label], rule, configuration, isTool, aspect },
      progressMessage: progressMessage ?? undefined,
      inputs: set(inputs),
      outputs: outputs.map(file),
    }) as Action;
    for (const output of action.outputs) output.producer = action;
  }
  return {
    goals: encoded.goals.map(([label, wanted]) => ({ label: labels[label] as Label, files: set(wanted) })),
    locate: (label) => encoded.labels[labels.indexOf(label)]?.[3] ?? undefined,
  };
}
