import {
  type Action,
  type ActionQueryResult,
  type Artifact,
  type Configuration,
  type Depset,
  foldDepset,
  inputsOf,
} from "@buildgraph/core";
import type { FlagReader } from "../command-line/flag-uses.ts";
import { type ActionView, actionViewer } from "./action-view.ts";
import { type Message, message } from "./message.ts";

/** Rows that are numbered from 1, one for each key. */
class Table {
  readonly rows: Message[] = [];
  readonly #ids = new Map<unknown, number>();

  idOf(key: unknown, describe: () => Message): number {
    let id = this.#ids.get(key);
    if (id === undefined) {
      // Describing may add the rows that this one refers to.
      const fields = describe();
      id = this.rows.push(message({ id: this.rows.length + 1, ...fields }));
      this.#ids.set(key, id);
    }
    return id;
  }
}

/** The actions as an `analysis.ActionGraphContainer`: linked tables, in which inputs stay nested. */
export function actionGraph({ actions, configurations }: ActionQueryResult, flags: FlagReader): Message {
  const [targets, ruleClasses, aspects, configuration] = [new Table(), new Table(), new Table(), new Table()];
  const files = new FileTables();
  const view = actionViewer(flags);
  const rows = actions.map((action) => {
    const { label, rule, aspect, configuration: checksum } = action.owner;
    const ruleClassId = ruleClasses.idOf(rule, () => ({ name: rule }));
    return message({
      targetId: targets.idOf(label, () => ({ label: String(label), ruleClassId })),
      aspectDescriptorIds: aspect === undefined ? [] : [aspects.idOf(aspect, () => ({ name: aspect }))],
      mnemonic: action.mnemonic,
      configurationId: configuration.idOf(checksum, () => configurationMessage(configurations.get(checksum))),
      ...viewFields(view(action)),
      ...(flags.bool("include_artifacts") && files.fieldsOf(action)),
    });
  });
  return message({
    artifacts: files.artifacts.rows,
    actions: rows,
    targets: targets.rows,
    depSetOfFiles: files.sets.rows,
    configuration: configuration.rows,
    aspectDescriptors: aspects.rows,
    ruleClasses: ruleClasses.rows,
    pathFragments: files.fragments.rows,
  });
}

export function configurationMessage(configuration: Configuration | undefined): Message {
  if (!configuration) return { checksum: "null" };
  const { mnemonic, checksum } = configuration;
  return { mnemonic, platformName: configuration.string("cpu"), checksum };
}

function viewFields(view: ActionView): Message {
  const pairs = (entries: ActionView["environment"]): Message[] => entries.map(([key, value]) => ({ key, value }));
  return {
    actionKey: view.key,
    arguments: view.argv,
    environmentVariables: pairs(view.environment),
    executionInfo: pairs(view.requirements),
    paramFiles: view.paramFiles.map(({ path, content }) => ({
      execPath: path,
      arguments: content.split("\n").slice(0, -1),
    })),
    substitutions: pairs(view.substitutions),
    fileContents: view.contents,
    unresolvedSymlinkTarget: view.linkText,
  };
}

class FileTables {
  readonly artifacts = new Table();
  readonly sets = new Table();
  readonly fragments = new Table();
  readonly #setIds = new Map<Depset<Artifact>, number>();

  fieldsOf(action: Action): Message {
    const outputIds = action.outputs.map((file) => this.#artifact(file));
    const inputs = inputsOf(action);
    return {
      inputDepSetIds: inputs.filter(({ isEmpty }) => !isEmpty).map((files) => this.#set(files)),
      outputIds,
      discoversInputs: inputs.length > 1 || undefined,
      primaryOutputId: outputIds[0],
    };
  }

  #set(files: Depset<Artifact>): number {
    return foldDepset(files, this.#setIds, (node, transitiveDepSetIds) =>
      this.sets.idOf(node, () => ({
        transitiveDepSetIds,
        directArtifactIds: node.direct.map((file) => this.#artifact(file)),
      })),
    );
  }

  #artifact({ path, kind }: Artifact): number {
    return this.artifacts.idOf(path, () => ({
      pathFragmentId: this.#fragment(path),
      isTreeArtifact: kind === "directory" || undefined,
    }));
  }

  #fragment(path: string): number {
    const slash = path.lastIndexOf("/");
    return this.fragments.idOf(path, () => ({
      label: path.slice(slash + 1),
      parentId: slash < 0 ? undefined : this.#fragment(path.slice(0, slash)),
    }));
  }
}
