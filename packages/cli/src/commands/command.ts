import type { RequestOptions, Workspace } from "@buildgraph/core";
import type { CommandFlags, FlagReader } from "../command-line/flag-uses.ts";
import type { Reporter } from "../output/reporter.ts";
import type { Terminal } from "../output/terminal.ts";

/** What any command is given. */
export interface Invocation {
  /** What is left of the command line without its flags. */
  readonly arguments: readonly string[];
  readonly terminal: Terminal;
}

/** What a command that works on a workspace is given. */
export interface WorkspaceInvocation extends Invocation {
  /** Open already, and closed when the command ends. The user's flags are those of its every call. */
  readonly workspace: Workspace;
  /** For each call to the workspace: the directory, the signal, and a listener that shows diagnostics and progress. */
  readonly request: RequestOptions & { readonly signal: AbortSignal };
  /** The command's own flags and the workspace's. */
  readonly flags: FlagReader;
  readonly reporter: Reporter;
}

/** What is left to do once the workspace is closed and signals are no longer caught. It gives the exit code. */
export type Sequel = () => Promise<number>;

/** The module of a command that works on a workspace. It throws a `CommandError` for a mistake in its use. */
export interface WorkspaceCommand {
  /** Flags that the command reads itself. Those of `flagDefinitions` are accepted as well. */
  readonly flags?: CommandFlags;
  /** Gives the exit code. */
  run(invocation: WorkspaceInvocation): Promise<number | Sequel>;
}

/** The module of a command that needs no workspace, and reads no `.bazelrc`. */
export interface StandaloneCommand {
  run(invocation: Invocation): Promise<number>;
}

interface Description {
  readonly summary: string;
  /** What follows the flags. */
  readonly operands?: string;
}

/** A command that works on a workspace, in the table of commands. */
export interface WorkspaceEntry extends Description {
  /** The commands whose `.bazelrc` lines apply too, most general first. */
  readonly inherits?: readonly string[];
  load(): Promise<WorkspaceCommand>;
}

/** A command that needs no workspace, in the table of commands. */
export interface StandaloneEntry extends Description {
  loadStandalone(): Promise<StandaloneCommand>;
}
