import { splitCommandLine } from "./command-line/startup-flags.ts";
import { findCommand } from "./commands/table.ts";
import { CommandError, EXIT } from "./exit-code.ts";
import { Terminal } from "./output/terminal.ts";

/** Runs the command, and gives its exit code. */
export async function main(commandLine: readonly string[]): Promise<number> {
  const terminal = new Terminal();
  const crash = (error: unknown): never => process.exit(explain(error, terminal));
  process.on("uncaughtException", crash);
  try {
    return await dispatch(commandLine, terminal);
  } catch (error) {
    return explain(error, terminal);
  }
}

async function dispatch(commandLine: readonly string[], terminal: Terminal): Promise<number> {
  const { startup, command = "help", words } = splitCommandLine(commandLine);
  const entry = await findCommand(command);
  if (command !== "help" && asksForHelp(words)) return dispatch(["help", command], terminal);
  if ("loadStandalone" in entry) return (await entry.loadStandalone()).run({ arguments: words, terminal });
  const { runInWorkspace } = await import("./in-workspace.ts");
  const outcome = await runInWorkspace({ name: command, entry, startup, words }, terminal);
  return typeof outcome === "number" ? outcome : outcome();
}

/** A `--help` is not ours after `--`, or as the value of a flag that passes it on, such as `--test_arg`. */
function asksForHelp(words: readonly string[]): boolean {
  const flags = words.slice(0, words.includes("--") ? words.indexOf("--") : undefined);
  return flags.some((word, index) => /^(--help|-h)$/.test(word) && !/^--\w+(_arg|opt)$/.test(flags[index - 1] ?? ""));
}

function explain(error: unknown, terminal: Terminal): number {
  if (error instanceof CommandError) {
    const { place, message, hint } = error;
    terminal.message("error", `${place ? `${place}: ` : ""}${message}${hint ? `\nHint: ${hint}` : ""}`);
    return error.exitCode;
  }
  if (error instanceof Error && "syscall" in error) {
    terminal.message("error", error.message);
    return EXIT.environment;
  }
  terminal.line(`FATAL: this is a bug in buildgraph\n${error instanceof Error ? error.stack : String(error)}`);
  return EXIT.internal;
}
