import { createHash } from "node:crypto";
import { closeSync, createReadStream, openSync, readSync } from "node:fs";
import { type Digest, sha256 } from "../files/digest.ts";

const CHUNK_BYTES = 1024 * 1024;
/** Above this, hashing at one go would hold up the host's event loop. */
const LARGE_BYTES = 8 * CHUNK_BYTES;

/** Hashes a file of any size in constant memory. `size` is only a hint. */
export function digestFile(path: string, size: number): Digest {
  const descriptor = openSync(path, "r");
  try {
    const buffer = Buffer.allocUnsafe(Math.min(size + 1, CHUNK_BYTES));
    let count = readSync(descriptor, buffer);
    if (count === size && count < buffer.length) return sha256(buffer.subarray(0, count));
    const hash = createHash("sha256");
    for (; count > 0; count = readSync(descriptor, buffer)) hash.update(buffer.subarray(0, count));
    return hash.digest("hex") as Digest;
  } finally {
    closeSync(descriptor);
  }
}

/** As `digestFile`, leaving the event loop free if the file is large. */
export async function digestFileInTurns(path: string, size: number): Promise<Digest> {
  if (size < LARGE_BYTES) return digestFile(path, size);
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path, { highWaterMark: CHUNK_BYTES })) hash.update(chunk);
  return hash.digest("hex") as Digest;
}
