import { realpathSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { findWorkspaceRoot, flagDefinitions, openWorkspace, quoteForShell, sha256 } from "@buildgraph/core";
import type { FlagReader } from "./command-line/flag-uses.ts";
import { type CommandLine, readSettings, type Settings } from "./command-line/settings.ts";
import type { Sequel } from "./commands/command.ts";
import { defaults } from "./defaults.ts";
import { CommandError } from "./exit-code.ts";
import { interruptible } from "./interrupt.ts";
import { Reporter } from "./output/reporter.ts";
import type { Terminal } from "./output/terminal.ts";

/** Runs a command in the workspace around the current directory. */
export async function runInWorkspace(commandLine: CommandLine, terminal: Terminal): Promise<number | Sequel> {
  const here = realpathSync(process.cwd());
  const root = findWorkspaceRoot(here);
  if (root === undefined) {
    throw new CommandError(`The '${commandLine.name}' command is only supported from within a workspace`, {
      hint: "a workspace is a directory with a MODULE.bazel or WORKSPACE file, which may be empty",
    });
  }
  const command = await commandLine.entry.load();
  const parts = defaults();
  const settings = await readSettings(commandLine, root, flagDefinitions(parts), command.flags);
  const { flags } = settings;
  await terminal.configure(flags);
  announce(settings, terminal);
  const outputBase = outputBaseOf(settings.startup, root);
  const environment = flags.has("client_env") ? withAssumed(flags.list("client_env")) : undefined;
  const workspace = await openWorkspace({ ...parts, root, outputBase, environment, flags: settings.workspaceFlags });
  const reporter = new Reporter(terminal, flags);
  return interruptible(terminal, async (signal) => {
    const request = { signal, directory: relative(root, here), onEvent: reporter.listener };
    try {
      return await command.run({ arguments: settings.arguments, terminal, workspace, request, flags, reporter });
    } finally {
      reporter.finish();
      await workspace.close();
    }
  });
}

function announce({ warnings, flags, appliedLines }: Settings, terminal: Terminal): void {
  for (const warning of warnings) terminal.message("warning", warning);
  for (const { file, line, section, words } of flags.bool("announce_rc") ? appliedLines : [])
    terminal.message("info", `${file}:${line}: ${section} ${words.map(showWord).join(" ")}`);
}

/** Headers and the user part of an address, which needs no scheme, carry credentials. They stay out of logs. */
function showWord(word: string, index: number, words: readonly string[]): string {
  const [, written = "", value = word] = /^(--\w+=)(.*)/s.exec(word) ?? [];
  const flag = written.slice(0, -1) || (words[index - 1] ?? "");
  if (/^--\w+_header$/.test(flag)) return `${written}<redacted>`;
  const user = /^--(remote_\w+|bes_backend)$/.test(flag) ? /^(\w+:\/\/)?[^/]*@/ : /(:\/\/)[^/]*@/;
  const shown = written + value.replace(user, "$1<redacted>@");
  return /\s/.test(shown) ? quoteForShell(shown) : shown;
}

function withAssumed(assignments: readonly string[]): NodeJS.ProcessEnv {
  const assumed = assignments.map((assignment) => assignment.split(/=(.*)/s, 2));
  return { ...Object.fromEntries(assumed), ...process.env };
}

function outputBaseOf(startup: FlagReader, root: string): string | undefined {
  if (startup.string("output_base")) return resolve(startup.string("output_base"));
  const parent = startup.string("output_user_root");
  return parent ? join(resolve(parent), sha256(root).slice(0, 32)) : undefined;
}
