import {
  type Action,
  type Artifact,
  type CommandLine,
  commandLineOf,
  contentOf,
  type Depset,
  foldDepset,
  inputsOf,
  sha256,
} from "@buildgraph/core";
import type { CommandFlags, FlagReader } from "../command-line/flag-uses.ts";

/** The flags that choose what is shown of an action. */
export const ACTION_FLAGS: CommandFlags = {
  include_commandline: {
    type: "bool",
    default: true,
    aliases: ["action_graph:include_cmdline"],
    help: "Show each action's command line",
  },
  include_artifacts: {
    type: "bool",
    default: true,
    aliases: ["action_graph:include_artifacts"],
    help: "Show each action's inputs and outputs",
  },
  include_param_files: { type: "bool", help: "Show the contents of parameter files" },
  include_file_write_contents: { type: "bool", help: "Show the text that file writes write" },
  include_aspects: { type: "bool", default: true, help: "Show the actions of aspects" },
};

type Pairs = readonly (readonly [key: string, value: string])[];

/** What every format shows of an action beside its owner and files. What the flags leave out is empty. */
export interface ActionView extends CommandLine {
  /** Differs whenever what the action would do does, the contents of its inputs aside. */
  readonly key: string;
  readonly environment: Pairs;
  readonly requirements: Pairs;
  readonly substitutions: Pairs;
  readonly contents: string | undefined;
  readonly linkText: string | undefined;
}

/** Makes views of actions. It digests each set of inputs once, however many actions share it. */
export function actionViewer(flags: FlagReader): (action: Action) => ActionView {
  const memo = new Map<Depset<Artifact>, string>();
  const digestOf = (files: Depset<Artifact>): string =>
    foldDepset(files, memo, ({ direct }, children) => sha256(JSON.stringify([direct, children])));
  return (action) => {
    const spawn = action.type === "spawn" ? action : undefined;
    const { argv, paramFiles } = spawn ? commandLineOf(spawn) : { argv: [], paramFiles: [] };
    const contents = action.type === "write" ? contentOf(action) : undefined;
    const parts = {
      environment: Object.entries(spawn?.env ?? {}),
      requirements: Object.entries(spawn?.requirements ?? {}),
      substitutions: action.type === "template" ? action.substitutions : [],
      linkText: action.type === "symlink" && typeof action.target === "string" ? action.target : undefined,
    };
    const files = [inputsOf(action).map(digestOf), action.outputs, "executable" in action && action.executable];
    return {
      ...parts,
      key: sha256(JSON.stringify([action.mnemonic, parts, argv, paramFiles, contents, files])),
      argv: flags.bool("include_commandline") ? argv : [],
      paramFiles: flags.bool("include_param_files") ? paramFiles : [],
      contents: flags.bool("include_file_write_contents") ? contents : undefined,
    };
  };
}
