import type { BuildResult } from "@buildgraph/core";
import type { CommandFlags } from "../command-line/flag-uses.ts";
import { readTextFile } from "../command-line/text-file.ts";
import { CommandError, exitCodeOf } from "../exit-code.ts";
import { summarizeBuild } from "../output/build-summary.ts";
import { repeatedly, WATCH_FLAGS } from "../watching.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  target_pattern_file: { type: "string", help: "A file of target patterns, one a line" },
  ...WATCH_FLAGS,
};

export function run(invocation: WorkspaceInvocation): Promise<number> {
  return repeatedly(invocation, async () => exitCodeOf(await buildAndSummarize(invocation, patternsOf(invocation))));
}

/** Builds, and says how it went. */
export async function buildAndSummarize(
  invocation: WorkspaceInvocation,
  patterns: readonly string[],
): Promise<BuildResult> {
  const start = performance.now();
  const result = await invocation.workspace.build(patterns, invocation.request);
  summarizeBuild(invocation, result, performance.now() - start);
  return result;
}

/** The target patterns of the command line, or of the file that it names. */
export function patternsOf({ arguments: given, flags, terminal }: WorkspaceInvocation): readonly string[] {
  const file = flags.string("target_pattern_file");
  if (file && given.length > 0) throw new CommandError("--target_pattern_file cannot be used with other patterns");
  const patterns = file ? readPatterns(file) : given;
  if (patterns.length === 0) terminal.message("warning", "no target was named, so there is nothing to do; try //...");
  return patterns;
}

function readPatterns(file: string): string[] {
  return readTextFile(file)
    .split("\n")
    .map((line) => line.replace(/(^|\s)#.*/, "").trim())
    .filter(Boolean);
}
