import { renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compileCommands } from "@buildgraph/rules-cc";
import type { CommandFlags } from "../command-line/flag-uses.ts";
import { reasonOf } from "../command-line/text-file.ts";
import { CommandError, EXIT, exitCodeOf } from "../exit-code.ts";
import { count } from "../output/wording.ts";
import { repeatedly } from "../watching.ts";
import { flags as buildFlags, patternsOf } from "./build.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  ...buildFlags,
  generate: { type: "bool", help: "Also run the commands that generate sources and headers" },
};

export function run(invocation: WorkspaceInvocation): Promise<number> {
  return repeatedly(invocation, () => writeCommands(invocation));
}

async function writeCommands(invocation: WorkspaceInvocation): Promise<number> {
  const { workspace, request, terminal } = invocation;
  const patterns = patternsOf(invocation);
  const result = await compileCommands(workspace, patterns, {
    ...request,
    generate: invocation.flags.bool("generate"),
  });
  const { length } = result.commands;
  // A mistake must not cost the editor the file that it has.
  if (length > 0 || (result.ok && patterns.length > 0)) {
    replace(join(workspace.root, "compile_commands.json"), `${JSON.stringify(result.commands, null, 2)}\n`);
    terminal.message("info", `Wrote compile_commands.json with ${count(length, "command")}`);
  }
  return exitCodeOf(result);
}

/** An editor that watches the file never sees half of it. */
function replace(path: string, text: string): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, text);
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw new CommandError(`cannot write ${path}: ${reasonOf(error)}`, { exitCode: EXIT.environment });
  }
}
