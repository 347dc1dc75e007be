import { writeFileSync } from "node:fs";
import { sha256 } from "../files/digest.ts";
import { ensureDirectory, remove, statusOf } from "../files/disk-operations.ts";
import type { ExecutionRoot } from "./execution-root.ts";
import { SCRATCH_ROOT } from "./layout.ts";
import type { Pairs } from "./record/facts.ts";

/** An action's scratch directory. Another compiler gets another directory. */
export function scratchPath(id: string, tools: Pairs): string {
  return `${SCRATCH_ROOT}/${sha256(JSON.stringify([id, tools])).slice(0, 32)}`;
}

/**
 * Readies a scratch directory, and returns the function that declares its contents sound. Unless the last run
 * did so, it may have been killed in the middle of a write, and the directory starts empty.
 */
export function openScratch(root: ExecutionRoot, path: string): () => void {
  const directory = root.locate(path);
  const marker = `${directory}.sound`;
  root.makeDirectory(SCRATCH_ROOT);
  remove(statusOf(marker) ? marker : directory);
  ensureDirectory(directory);
  return () => writeFileSync(marker, "");
}
