import { formatDiagnostic, formatLocation, quoteForShell, type WorkspaceEvent } from "@buildgraph/core";
import type { FlagReader } from "../command-line/flag-uses.ts";
import { CommandError } from "../exit-code.ts";
import { describe, ProgressDisplay } from "./progress.ts";
import type { Terminal } from "./terminal.ts";
import { terminated } from "./wording.ts";

type EventOf<Type> = Extract<WorkspaceEvent, { type: Type }>;
type Command = NonNullable<EventOf<"action-started">["command"]>;

/** Turns the events of a workspace into messages and progress. */
export class Reporter {
  readonly #terminal: Terminal;
  readonly #flags: FlagReader;
  readonly #progress: ProgressDisplay | undefined;
  readonly #outputFilter: RegExp;
  /** The commands of running actions, under `--verbose_failures`. */
  readonly #commands = new Map<string, Command>();
  /** What a failed action printed waits for its diagnostic, which comes next and belongs above it. */
  #afterDiagnostic = "";

  constructor(terminal: Terminal, flags: FlagReader) {
    this.#terminal = terminal;
    this.#flags = flags;
    const showsProgress = flags.bool("show_progress") && terminal.shows("progress");
    this.#progress = showsProgress ? new ProgressDisplay(terminal, flags.int("ui_actions_shown")) : undefined;
    this.#outputFilter = outputFilter(flags.string("output_filter"));
  }

  readonly listener = (event: WorkspaceEvent): void => {
    const terminal = this.#terminal;
    this.#progress?.update(event);
    switch (event.type) {
      case "diagnostic":
        terminal.message(event.diagnostic.severity, formatDiagnostic(event.diagnostic));
        this.#flush();
        break;
      case "print":
        terminal.message("debug", `${event.location ? `${formatLocation(event.location)}: ` : ""}${event.message}`);
        break;
      case "waiting-for-lock":
        terminal.line(`Another command (pid=${event.pid}) is running. Waiting for it to complete...`);
        break;
      case "sandbox-chosen":
        if (event.reason) terminal.message("info", `Sandboxing with a symlink tree: ${event.reason}`);
        break;
      case "action-started":
        this.#started(event);
        break;
      case "action-finished":
        this.#finished(event);
        break;
    }
  };

  /** Ends the display of one call, so that its summary can follow. */
  finish(): void {
    this.#progress?.stop();
    this.#flush();
  }

  #started({ action, command }: EventOf<"action-started">): void {
    if (!command) return;
    if (this.#flags.bool("verbose_failures")) this.#commands.set(action.id, command);
    const style = this.#flags.string("subcommands");
    if (style === "false") return;
    const script = shellScript(command, style === "pretty_print" ? " \\\n    " : " ");
    this.#terminal.message("subcommand", `# ${action.label} [action '${describe(action)}']\n${script}`);
  }

  #finished({ action, status, output }: EventOf<"action-finished">): void {
    const command = this.#commands.get(action.id);
    this.#commands.delete(action.id);
    // `--test_output` decides whether the logs of tests are shown.
    if (action.mnemonic === "TestRunner") return;
    if (status === "failed") {
      this.#afterDiagnostic += (command ? `${shellScript(command, " ")}\n` : "") + terminated(output);
    } else if (status === "succeeded" && output && this.#outputFilter.test(action.label)) {
      this.#terminal.message("info", `From ${describe(action)}:`);
      if (this.#terminal.shows("stderr")) this.#terminal.write(terminated(output));
    }
  }

  #flush(): void {
    if (this.#afterDiagnostic) this.#terminal.write(this.#afterDiagnostic);
    this.#afterDiagnostic = "";
  }
}

/** Text that a shell would run as the action was run. */
function shellScript({ argv, env, directory }: Command, separator: string): string {
  const variables = Object.entries(env).map(([name, value]) => `    ${quoteForShell(name)}=${quoteForShell(value)}`);
  const words = argv.map(quoteForShell).join(separator);
  return [`(cd ${quoteForShell(directory)} &&`, "  exec env -", ...variables, `  ${words})`].join(" \\\n");
}

function outputFilter(pattern: string): RegExp {
  try {
    return new RegExp(pattern);
  } catch (error) {
    throw new CommandError(`--output_filter=${pattern}: ${(error as Error).message}`);
  }
}
