// What the commands that answer queries share: their flags, their expression, their output and their exit code.
import { closeSync, openSync, writeFileSync } from "node:fs";
import type { QueryOptions, Result } from "@buildgraph/core";
import type { CommandFlags, FlagReader } from "../command-line/flag-uses.ts";
import { readTextFile, reasonOf } from "../command-line/text-file.ts";
import type { WorkspaceInvocation } from "../commands/command.ts";
import { CommandError, EXIT, exitCodeOf } from "../exit-code.ts";

/** Output, made a piece at a time so that a large one is never a single string. */
export type Pieces = Iterable<string | Uint8Array>;

/** The flags that `queryOptions` reads. */
export const EDGE_FLAGS: CommandFlags = {
  implicit_deps: { type: "bool", default: true, help: "Follow dependencies that no BUILD file names" },
  tool_deps: { type: "bool", default: true, aliases: ["host_deps"], help: "Follow dependencies on tools of the build" },
  nodep_deps: { type: "bool", default: true, help: "Follow the package groups in visibility" },
  universe_scope: { type: "list", commaSeparated: true, help: "Patterns of the targets that the query ranges over" },
  infer_universe_scope: { type: "bool", help: "Accepted: no query needs --universe_scope" },
};

/** The flags that `deliver` reads. */
export const OUTPUT_FLAGS: CommandFlags = { output_file: { type: "string", help: "Write the answer to this file" } };

export const QUERY_FLAGS: CommandFlags = {
  ...EDGE_FLAGS,
  query_file: { type: "string", help: "Read the query from this file" },
  ...OUTPUT_FLAGS,
};

/** The exit codes of a question about declared targets. */
export const QUERY_FAILURE = [EXIT.queryFailed, EXIT.partialQuery] as const;

const CHUNK_LENGTH = 1 << 16;

export function expressionOf({ arguments: words, flags }: WorkspaceInvocation): string {
  const file = flags.string("query_file");
  if (file && words.length > 0) throw new CommandError("--query_file cannot be used with a query on the command line");
  if (file) return readTextFile(file);
  if (words.length > 0) return words.join(" ");
  throw new CommandError("missing query expression", { hint: "try 'deps(//...)', in quotes" });
}

export function queryOptions({ request, flags }: WorkspaceInvocation): QueryOptions {
  return {
    ...request,
    implicitDeps: flags.bool("implicit_deps"),
    toolDeps: flags.bool("tool_deps"),
    nodepDeps: flags.bool("nodep_deps"),
    universeScope: flags.has("universe_scope") ? flags.list("universe_scope") : undefined,
  };
}

/** How to end a query. */
export interface Answer {
  readonly result: Result;
  readonly isEmpty: boolean;
  /** The exit code if the query fails, and if it fails in part under `--keep_going`. */
  readonly failure: readonly [whole: number, partial: number];
  render(): Pieces | Promise<Pieces>;
}

/** Writes an answer, unless the query failed, and gives the exit code. */
export async function deliver(invocation: WorkspaceInvocation, answer: Answer, file?: string): Promise<number> {
  const { flags, reporter, terminal } = invocation;
  const { result, isEmpty, failure } = answer;
  reporter.finish();
  const codes = result.diagnostics.map(({ code }) => code);
  if (codes.includes("query-syntax") || codes.includes("invalid-revision")) return EXIT.commandLine;
  const isPartial = flags.bool("keep_going") && !codes.includes("invalid-query") && !codes.includes("invalid-flag");
  if (!result.ok && !isPartial) return exitCodeOf(result, failure[0]);
  const destination = file ?? flags.string("output_file");
  const pieces = chunked(await answer.render());
  if (destination) writeToFile(destination, pieces);
  else for (const piece of pieces) terminal.print(piece);
  if (!result.ok) terminal.message("warning", "--keep_going went on after errors, so the answer may be incomplete");
  if (isEmpty) terminal.message("info", "Empty results");
  return result.ok ? EXIT.success : failure[1];
}

/** Ends each text as a line, or under `--null` with a zero byte. */
export function* lines(texts: Iterable<string>, flags?: FlagReader): Pieces {
  const end = flags?.bool("line_terminator_null") ? "\0" : "\n";
  for (const text of texts) yield text + end;
}

function* chunked(pieces: Pieces): Pieces {
  let text = "";
  for (const piece of pieces) {
    if (typeof piece === "string") text += piece;
    if (typeof piece === "string" && text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
    if (typeof piece !== "string") yield piece;
  }
  yield text;
}

function writeToFile(path: string, pieces: Pieces): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "w");
    for (const piece of pieces) writeFileSync(descriptor, piece);
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
    throw new CommandError(`cannot write ${path}: ${reasonOf(error)}`, { exitCode: EXIT.environment });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
