import type { Action, SpawnAction } from "../analysis/action.ts";
import { describeAction } from "../analysis/action.ts";
import type { DirectoryExpander } from "../analysis/args.ts";
import type { Artifact } from "../analysis/artifact.ts";
import { type CommandLine, commandLineOf } from "../analysis/command-line.ts";
import { quoteForShell } from "../analysis/shell-words.ts";
import type { Depset } from "../depset/depset.ts";
import type { Label } from "../label/label.ts";
import type { SpawnOutput } from "./executor.ts";

/** Well under Linux's limit on one argument, which is 128 KiB. */
const LONGEST_INLINE_SCRIPT = 64_000;

/** What all work that writes outputs has in common. */
export interface Work {
  readonly label: Label;
  readonly mnemonic: string;
  readonly description: string;
  readonly isTool?: boolean | undefined;
  readonly inputs: Depset<Artifact>;
  /** The first names the work in records and events, unless there is a `log`. */
  readonly outputs: readonly SpawnOutput[];
  /** Where under `bazel-out` to keep what it prints, instead of putting that in an event. */
  readonly log?: string | undefined;
}

/** A program to run in a build: that of an action, or one that no rule declares, such as a test. */
export interface Task extends Work {
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly requirements: Readonly<Record<string, string>>;
  readonly execProperties: Readonly<Record<string, string>>;
  /** Files to write before it starts, which are inputs too. */
  readonly paramFiles?: CommandLine["paramFiles"] | undefined;
  readonly hostTools?: readonly string[] | undefined;
  readonly depfile?: SpawnAction["depfile"];
  readonly unusedInputsList?: SpawnAction["unusedInputsList"];
  readonly scratchVariable?: string | undefined;
  readonly timeoutSeconds?: number | undefined;
  /** Run it even if a record or a cache has its result. */
  readonly force?: boolean | undefined;
  /** For a task with a `log`: an earlier failure stands too. */
  readonly reusesFailure?: boolean | undefined;
  /** For a task with a `log`: may finish its outputs, which are on disk, before they are recorded. */
  readonly onEnd?: ((result: TaskResult) => void) | undefined;
  /** Hears of the absolute path that it prints to while it runs. The file may not exist yet. */
  readonly onStart?: ((logFile: string) => void) | undefined;
}

/** How a task ended. A failure is remembered only if the task has a `log`. */
export interface TaskResult {
  readonly exitCode: number;
  readonly timedOut: boolean;
  /** It did not run: its outputs were up to date, or a cache had them. */
  readonly cached: boolean;
  /** Empty if it was up to date. */
  readonly runner: string;
  /** How long it took when it did run. */
  readonly durationMs: number;
}

/** An action of a stored graph, whose command line has been expanded already. */
export interface ExpandedSpawnAction extends SpawnAction {
  readonly paramFiles?: CommandLine["paramFiles"] | undefined;
}

export function workOf(action: Action): Work {
  const { owner, mnemonic, inputs } = action;
  const outputs = action.outputs.map(({ path, kind }): SpawnOutput => {
    return { path, kind: kind === "symlink" || kind === "directory" ? kind : "file" };
  });
  return { label: owner.label, isTool: owner.isTool, mnemonic, description: describeAction(action), inputs, outputs };
}

export function taskOf(action: ExpandedSpawnAction, expand: DirectoryExpander): Task {
  const { env, requirements, execProperties, hostTools, depfile, unusedInputsList, scratchVariable } = action;
  const { label, isTool, mnemonic, description, inputs, outputs } = workOf(action);
  const line = commandLineOf(action, expand);
  const { argv, paramFiles } = withShortScript(
    action,
    action.paramFiles ? { ...line, paramFiles: action.paramFiles } : line,
  );
  return {
    label,
    isTool,
    mnemonic,
    description,
    inputs,
    outputs,
    argv,
    paramFiles,
    env,
    requirements,
    execProperties,
    hostTools,
    depfile,
    unusedInputsList,
    scratchVariable,
  };
}

/** Moves a long script to a file. Being sourced, it has the same arguments and `$0` as before. */
function withShortScript({ isShell, outputs }: SpawnAction, line: CommandLine): CommandLine {
  const script = isShell ? (line.argv[2] as string) : "";
  if (Buffer.byteLength(script) <= LONGEST_INLINE_SCRIPT) return line;
  const path = `${outputs[0]?.path}.script.sh`;
  return {
    argv: line.argv.with(2, `. ${quoteForShell(path)}`),
    paramFiles: [...line.paramFiles, { path, content: script }],
  };
}
