import { closeSync, openSync, readSync } from "node:fs";
import type { TestRun, WorkspaceEvent } from "@buildgraph/core";
import { reasonOf } from "../command-line/text-file.ts";
import type { WorkspaceInvocation } from "../commands/command.ts";
import type { Terminal } from "./terminal.ts";

const CHUNK_BYTES = 1 << 16;
const NEWLINE = 10;

/** Reports tests as they end, with the logs that `--test_output` asks for. */
export function showTestEvent({ terminal, flags }: WorkspaceInvocation, event: WorkspaceEvent): void {
  if (event.type === "test-output") terminal.print(event.text);
  if (event.type !== "test-run-finished") return;
  const { label, run } = event;
  const mode = flags.string("test_output");
  for (const { status, log } of run.attempts) {
    const word = status === "timeout" ? "TIMEOUT:" : "FAIL:";
    if (status !== "passed") terminal.line(`${terminal.paint("red", word)} ${nameOf(label, run)} (see ${log})`);
    if (mode === "all" || (mode === "streamed" && run.cached) || (mode === "errors" && status !== "passed")) {
      terminal.print(`==================== Test output for ${nameOf(label, run)}:\n`);
      copyLog(log, terminal);
      terminal.print(`${"=".repeat(80)}\n`);
    }
  }
}

function nameOf(label: string, { shard, shardCount, run, runCount }: TestRun): string {
  const parts = [shardCount > 1 && `shard ${shard} of ${shardCount}`, runCount > 1 && `run ${run} of ${runCount}`];
  return parts.some(Boolean) ? `${label} (${parts.filter(Boolean).join(", ")})` : label;
}

/** Piece by piece, since a log may be larger than memory. */
function copyLog(path: string, terminal: Terminal): void {
  let file: number;
  try {
    file = openSync(path, "r");
  } catch (error) {
    terminal.message("warning", `cannot read ${path}: ${reasonOf(error)}`);
    return;
  }
  try {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    let last: number | undefined = NEWLINE;
    for (let size = readSync(file, chunk); size > 0; size = readSync(file, chunk)) {
      terminal.print(chunk.subarray(0, size));
      last = chunk[size - 1];
    }
    if (last !== NEWLINE) terminal.print("\n");
  } finally {
    closeSync(file);
  }
}
