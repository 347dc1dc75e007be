import { createReadStream, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { appendFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { type FileEntry, leavesOf, type Spawn, type SpawnContext } from "@buildgraph/core";
import { type Cache, settle } from "./cache.ts";
import { RemoteFailure } from "./failure.ts";
import { fileBlob } from "./merkle-tree.ts";
import type { ActionResult } from "./protocol/messages.ts";
import { checkDigest } from "./result-check.ts";

/**
 * Puts a result's log and outputs where a local run would have left them. With `defer`, outputs that the
 * server still holds stay there, and are returned. On failure it leaves things as it found them.
 */
export async function downloadResult(
  cache: Cache,
  spawn: Spawn,
  context: SpawnContext,
  result: ActionResult,
  outputs: readonly FileEntry[],
  defer: boolean,
): Promise<FileEntry[]> {
  const { executionRoot, signal } = context;
  const canWait = (entry: FileEntry): boolean =>
    entry.path !== spawn.depfile && leavesOf(entry).every(({ state }) => state.type === "file");
  const deferred = defer && cache.store.knowsContents ? outputs.filter(canWait) : [];
  const digests = deferred
    .flatMap(leavesOf)
    .flatMap((leaf) => fileBlob(executionRoot, leaf))
    .map(({ digest }) => digest);
  if ((await cache.findMissing(digests, signal)).size > 0)
    throw new RemoteFailure("missing", "the server no longer has an output");
  try {
    const wanted = outputs.filter((output) => !deferred.includes(output));
    await settle([
      ...wanted.flatMap(leavesOf).map((leaf) => writeLeaf(cache, context, leaf)),
      writeLog(cache, context, result),
    ]);
    return deferred;
  } catch (error) {
    rmSync(context.logFile, { force: true });
    for (const { path, kind } of spawn.outputs) {
      rmSync(join(executionRoot, path), { recursive: true, force: true });
      if (kind === "directory") mkdirSync(join(executionRoot, path));
    }
    throw error;
  }
}

async function writeLeaf(
  cache: Cache,
  { executionRoot, signal }: SpawnContext,
  { path, state }: FileEntry,
): Promise<void> {
  const destination = join(executionRoot, path);
  mkdirSync(state.type === "directory" ? destination : dirname(destination), { recursive: true });
  if (state.type === "symlink") symlinkSync(state.target, destination);
  if (state.type === "file")
    await cache.readFile({ hash: state.digest, size: state.size }, destination, state.executable, signal);
}

async function writeLog(cache: Cache, { logFile, signal }: SpawnContext, result: ActionResult): Promise<void> {
  const part = `${logFile}.part`;
  for (const [inline, digest] of [
    [result.stdout, result.stdoutDigest],
    [result.stderr, result.stderrDigest],
  ] as const) {
    if (inline.length > 0) await appendFile(logFile, inline);
    else if (digest?.size) {
      await cache.readFile(checkDigest(digest), part, false, signal);
      for await (const chunk of createReadStream(part)) await appendFile(logFile, chunk);
      await rm(part);
    }
  }
}
