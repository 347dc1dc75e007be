import { createHash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { join } from "node:path";
import type { FileEntry, SpawnContext } from "@buildgraph/core";
import type { Cache } from "./cache.ts";
import { fileBlob, TreeNode } from "./merkle-tree.ts";
import { ActionResult, Tree } from "./protocol/messages.ts";
import type { RemoteAction } from "./remote-action.ts";
import { type Blob, blobOf } from "./store.ts";

/** Stores a successful local run. The result goes last, so that it never names a blob that is not there yet. */
export async function uploadResult(
  cache: Cache,
  action: RemoteAction,
  outputs: readonly FileEntry[],
  context: SpawnContext,
): Promise<void> {
  const { executionRoot, logFile, signal } = context;
  const result = ActionResult.decode(new Uint8Array());
  const blobs: Blob[][] = [[...action.blobs]];
  for (const output of outputs) {
    const { path: name, state } = output;
    if (state.type === "file") {
      result.files.push({ name, digest: { hash: state.digest, size: state.size }, executable: state.executable });
      blobs.push(fileBlob(executionRoot, output));
    } else if (state.type === "symlink") {
      result.links.push({ name, target: state.target });
      result.fileLinks.push({ name, target: state.target });
    } else {
      const [root, ...children] = TreeNode.of(state.entries)
        .directories()
        .map(({ blob }) => blob);
      const distinct = new Map(children.map(({ digest, source }) => [digest.hash, source]));
      const tree = blobOf(Tree.encode({ root: root?.source, children: [...distinct.values()] }));
      result.directories.push({ name, tree: tree.digest });
      blobs.push(
        [tree],
        state.entries.flatMap((entry) => fileBlob(join(executionRoot, name), entry)),
      );
    }
  }
  const log = existsSync(logFile) ? await hashFile(logFile) : undefined;
  result.stdoutDigest = log?.digest;
  await cache.upload([...blobs.flat(), ...(log ? [log] : [])], signal);
  await cache.putResult(action.digest, result, signal);
}

async function hashFile(path: string): Promise<Blob> {
  const hash = createHash("sha256");
  const stream = createReadStream(path);
  for await (const chunk of stream) hash.update(chunk);
  return { digest: { hash: hash.digest("hex"), size: stream.bytesRead }, source: path };
}
