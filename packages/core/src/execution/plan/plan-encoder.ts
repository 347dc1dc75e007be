import type { Action, SpawnAction } from "../../analysis/action.ts";
import type { Artifact } from "../../analysis/artifact.ts";
import { commandLineOf, contentOf } from "../../analysis/command-line.ts";
import type { SymlinkEntry } from "../../analysis/runfiles.ts";
import { Depset } from "../../depset/depset.ts";
import { foldDepset } from "../../depset/fold.ts";
import { BuildError } from "../../diagnostic/diagnostic.ts";
import { TimeSlice } from "../../graph/time-slice.ts";
import type { Label } from "../../label/label.ts";
import { reachableSteps } from "../scheduler.ts";
import type { Common, Details, EncodedAction, EncodedPlan, Links, Settings } from "./encoded-plan.ts";
import type { Plan } from "./plan.ts";

/** Beyond this many arguments, analysing again is quicker than reading them. */
const MOST_ARGUMENTS = 10_000_000;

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
    return this.labels.place(label, () => [
      label.repository,
      label.packageName,
      label.name,
      this.#plan.locate(label) ?? null,
    ]);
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
    return [
      this.label(label),
      common,
      progressMessage,
      this.set(inputs),
      outputs.map(this.#file),
      this.#details(action),
    ];
  }

  #details(action: Action): Details[Action["type"]] {
    switch (action.type) {
      case "spawn":
        return this.#spawn(action);
      case "write":
        return { content: contentOf(action, refuse), executable: action.executable };
      case "template":
        return {
          template: this.#file(action.template),
          substitutions: action.substitutions,
          executable: action.executable,
        };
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
          legacy: action.legacyExternal,
        };
      }
    }
  }

  #spawn(action: SpawnAction): Details["spawn"] {
    const { isShell, env, requirements, execProperties, hostTools, scratchVariable, depfile, unusedInputsList } =
      action;
    const { argv, paramFiles } = commandLineOf(action, refuse);
    this.#arguments += paramFiles.reduce((sum, { content }) => sum + content.length / 8, argv.length);
    if (this.#arguments > MOST_ARGUMENTS) refuse();
    return {
      argv: argv.map(this.#text),
      settings: this.#value({
        isShell,
        env,
        requirements,
        execProperties,
        hostTools,
        scratchVariable,
      } satisfies Settings),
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
