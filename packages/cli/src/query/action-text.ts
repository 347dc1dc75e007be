import {
  type Action,
  type ActionQueryResult,
  type Artifact,
  describeAction,
  inputsOf,
  quoteForShell,
} from "@buildgraph/core";
import type { FlagReader } from "../command-line/flag-uses.ts";
import { type ActionView, actionViewer } from "./action-view.ts";

const CONTINUED = " \\\n    ";

/** The actions as Bazel's `aquery` prints them. */
export function* actionText({ actions, configurations }: ActionQueryResult, flags: FlagReader): Iterable<string> {
  const view = actionViewer(flags);
  for (const action of actions) {
    const { owner, mnemonic } = action;
    const viewed = view(action);
    yield `action '${describeAction(action)}'`;
    yield `  Mnemonic: ${mnemonic}`;
    yield `  Target: ${owner.label}`;
    yield `  Configuration: ${configurations.get(owner.configuration)?.mnemonic}`;
    if (owner.aspect) yield `  AspectDescriptors: [${owner.aspect}()]`;
    yield `  ActionKey: ${viewed.key}`;
    if (flags.bool("include_artifacts")) {
      yield `  Inputs: ${pathList(inputsOf(action).flatMap((files) => files.toArray()))}`;
      yield `  Outputs: ${pathList(action.outputs)}`;
    }
    yield* details(viewed);
    yield "";
  }
}

function* details(view: ActionView): Iterable<string> {
  const { environment, argv, paramFiles, requirements, substitutions, contents, linkText } = view;
  if (environment.length > 0) yield `  Environment: [${environment.map((pair) => pair.join("=")).join(", ")}]`;
  if (argv.length > 0) yield `  Command Line: (exec ${argv.map(quoteForShell).join(CONTINUED)})`;
  for (const { path, content } of paramFiles)
    yield `  Params File Content (${path}):\n    ${content.trimEnd().split("\n").join(CONTINUED)}`;
  if (requirements.length > 0)
    yield `  ExecutionInfo: {${requirements.map((pair) => pair.map(quoteForShell).join(": ")).join(", ")}}`;
  if (substitutions.length > 0)
    yield `  Substitutions: [\n${substitutions.map((pair) => `    {${pair.join(": ")}}\n`).join("")}  ]`;
  if (contents !== undefined) yield `  FileWriteContents: [${Buffer.from(contents).toString("base64")}]`;
  if (linkText !== undefined) yield `  UnresolvedSymlinkTarget: ${linkText}`;
}

function pathList(files: readonly Artifact[]): string {
  const paths = files.map(({ path, kind }) => (kind === "directory" ? `${path} (TreeArtifact)` : path));
  return `[${[...new Set(paths)].sort().join(", ")}]`;
}

/** How many actions there are, by mnemonic and by configuration. */
export function* actionSummary({ actions, configurations }: ActionQueryResult): Iterable<string> {
  yield `${actions.length} total action${actions.length === 1 ? "" : "s"}.`;
  const groupings: Record<string, (action: Action) => string | undefined> = {
    Mnemonics: ({ mnemonic }) => mnemonic,
    Configurations: ({ owner }) => configurations.get(owner.configuration)?.mnemonic,
  };
  for (const [title, nameOf] of Object.entries(groupings)) {
    const counts = new Map<string | undefined, number>();
    for (const name of actions.map(nameOf).sort()) counts.set(name, (counts.get(name) ?? 0) + 1);
    yield `\n${title}:`;
    for (const [name, count] of counts) yield `  ${name}: ${count}`;
  }
}
