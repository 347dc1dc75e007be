import { mkdirSync, rmSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import {
  type BuildResult,
  type BuiltTarget,
  quoteForShell,
  type Runnable,
  sha256,
  splitShellWords,
} from "@buildgraph/core";
import type { CommandFlags } from "../command-line/flag-uses.ts";
import { CommandError, EXIT, exitCodeOf } from "../exit-code.ts";
import { explained } from "../explained.ts";
import { type Program, runInForeground, superviseProgram, writeScript } from "../program.ts";
import { repeatedly } from "../watching.ts";
import { buildAndSummarize, flags as buildFlags } from "./build.ts";
import type { Sequel, WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  ...buildFlags,
  run_env: { type: "list", help: "NAME=VALUE, or =NAME to unset: a variable of the program" },
  run_in_cwd: { type: "bool", help: "Start the program in the current directory, and not in its runfiles" },
  script_path: { type: "string", help: "Write a script that runs the program, instead of running it" },
};

export async function run(invocation: WorkspaceInvocation): Promise<number | Sequel> {
  const { flags } = invocation;
  if (flags.bool("watch")) return runWatching(invocation);
  const program = await buildProgram(invocation);
  if (typeof program === "number") return program;
  if (flags.string("script_path")) {
    writeScript(resolve(flags.string("script_path")), program);
    return EXIT.success;
  }
  announce(invocation, program);
  return () => runInForeground(program);
}

/** Starts the program anew after each build that succeeds. While the build is broken, the old one runs on. */
async function runWatching(invocation: WorkspaceInvocation): Promise<number> {
  const { flags, terminal } = invocation;
  if (flags.string("script_path")) throw new CommandError("--script_path cannot be used with --watch");
  let stop: (() => Promise<void>) | undefined;
  try {
    return await repeatedly(invocation, async () => {
      const program = await buildProgram(invocation);
      if (typeof program === "number") return program;
      await stop?.();
      announce(invocation, program);
      stop = superviseProgram(program, (end) => terminal.message("info", `The program ended: ${end}`));
      return EXIT.success;
    });
  } finally {
    await stop?.();
  }
}

function announce({ terminal }: WorkspaceInvocation, { argv }: Program): void {
  terminal.message("info", `Running command line: ${argv.map(quoteForShell).join(" ")}`);
}

/** Builds the target, and says how to start it. A build that fails gives its exit code instead. */
async function buildProgram(invocation: WorkspaceInvocation): Promise<Program | number> {
  const { flags, workspace } = invocation;
  const [pattern, ...args] = invocation.arguments;
  if (pattern === undefined) throw new CommandError("Must specify a target to run");
  if (!flags.bool("build")) throw new CommandError("The 'run' command is incompatible with --nobuild");
  const wrapper = await buildWrapper(invocation);
  if (typeof wrapper === "number") return wrapper;
  const result = await buildAndSummarize(invocation, [pattern]);
  if (!result.ok) return exitCodeOf(result);
  const { label, run } = soleRunnable(pattern, result);
  return {
    argv: [...wrapper, run.executable, ...run.args, ...(run.isTest ? flags.list("test_arg") : []), ...args],
    directory: flags.bool("run_in_cwd") && !run.isTest ? process.cwd() : run.workingDirectory,
    variables: {
      // A program started from within another's runfiles must find its own.
      ...Object.fromEntries(RUNFILES_VARIABLES.map((name) => [name, undefined])),
      ...(run.isTest && testVariables(invocation, label, run)),
      ...run.env,
      ...Object.fromEntries((run.isTest ? flags.list("test_env") : []).flatMap(variableChange)),
      ...Object.fromEntries(flags.list("run_env").flatMap(variableChange)),
      BUILD_WORKSPACE_DIRECTORY: workspace.root,
      BUILD_WORKING_DIRECTORY: process.cwd(),
    },
  };
}

const RUNFILES_VARIABLES = ["RUNFILES_DIR", "RUNFILES_MANIFEST_FILE", "RUNFILES_MANIFEST_ONLY", "TEST_SRCDIR"];

/** The words that `--run_under` puts first. They go through a shell, which may set variables or redirect. */
async function buildWrapper({ flags, workspace, request }: WorkspaceInvocation): Promise<readonly string[] | number> {
  const text = flags.string("run_under").trim();
  if (text === "") return [];
  if (!/^(\/\/|@)/.test(text)) return ["/bin/bash", "-c", `${text} "$@"`, "run_under"];
  const [label = "", ...args] = explained(EXIT.commandLine, () => splitShellWords(text));
  const result = await workspace.build([label], request);
  return result.ok ? [soleRunnable(label, result).run.executable, ...args] : exitCodeOf(result);
}

function soleRunnable(pattern: string, { targets }: BuildResult): BuiltTarget & { readonly run: Runnable } {
  const [target, another] = targets.length > 1 ? targets.filter(({ run }) => run) : targets;
  if (!target) throw new CommandError(`'${pattern}' names no executable target`);
  if (another)
    throw new CommandError(
      `Only a single target can be run, but '${pattern}' names ${target.label} and ${another.label}`,
    );
  if (!target.run) throw new CommandError(`Cannot run target ${target.label}: it is not executable`);
  return { ...target, run: target.run };
}

function testVariables({ workspace, flags }: WorkspaceInvocation, label: string, run: Runnable): Program["variables"] {
  const { runfilesDirectory, workingDirectory } = run;
  const scratch = join(workspace.outputBase, "run", sha256(label).slice(0, 16));
  rmSync(scratch, { recursive: true, force: true });
  mkdirSync(scratch, { recursive: true });
  return {
    TEST_TARGET: label,
    TEST_SRCDIR: runfilesDirectory,
    RUNFILES_DIR: runfilesDirectory,
    TEST_WORKSPACE: basename(workingDirectory),
    TEST_TMPDIR: scratch,
    TESTBRIDGE_TEST_ONLY: flags.string("test_filter") || undefined,
  };
}

function variableChange(entry: string): [string, string | undefined][] {
  const equals = entry.indexOf("=");
  if (equals < 0) return [];
  return [equals === 0 ? [entry.slice(1), undefined] : [entry.slice(0, equals), entry.slice(equals + 1)]];
}
