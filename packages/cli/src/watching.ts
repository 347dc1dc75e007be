import { relative } from "node:path";
import type { CommandFlags } from "./command-line/flag-uses.ts";
import type { WorkspaceInvocation } from "./commands/command.ts";
import { CommandError, EXIT } from "./exit-code.ts";

export const WATCH_FLAGS: CommandFlags = {
  watch: { type: "bool", help: "Do it again whenever a file that it read changes, until interrupted" },
};

const NAMES_SHOWN = 3;

/** Does a command's work once, or under `--watch` after every change as well. It gives the last exit code. */
export async function repeatedly(invocation: WorkspaceInvocation, work: () => Promise<number>): Promise<number> {
  const { flags, workspace, request, terminal, reporter } = invocation;
  if (!flags.bool("watch")) return work();
  let exitCode: number = EXIT.success;
  for await (const { paths } of workspace.watch({ signal: request.signal })) {
    const names = paths.slice(0, NAMES_SHOWN).map((path) => relative(workspace.root, path) || ".");
    const more = paths.length > NAMES_SHOWN ? ` and ${paths.length - NAMES_SHOWN} more` : "";
    if (paths.length > 0) terminal.message("info", `Changed: ${names.join(", ")}${more}`);
    try {
      exitCode = await work();
      // No edit can mend the command line.
      if (exitCode === EXIT.commandLine && paths.length === 0) break;
    } catch (error) {
      if (!(error instanceof CommandError) || paths.length === 0) throw error;
      terminal.message("error", error.message);
    }
    reporter.finish();
    terminal.message("info", "Watching for changes...");
  }
  return exitCode;
}
