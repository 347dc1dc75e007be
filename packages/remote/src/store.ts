import { createReadStream } from "node:fs";
import { sha256 } from "@buildgraph/core";
import type { ActionResult, BlobDigest } from "./protocol/messages.ts";

/** Contents to upload: bytes, or the absolute path of a file that holds them. */
export interface Blob {
  readonly digest: BlobDigest;
  readonly source: Uint8Array | string;
}

/** A remote cache. A method makes one attempt, and throws a `RemoteFailure`; retries and checks belong to `Cache`. */
export interface Store {
  /** Whether `findMissing` really asks. Without that, nothing can safely be left undownloaded. */
  readonly knowsContents: boolean;
  /** Blobs up to this size may be passed to `write` together, up to this size in all. */
  readonly batchBytes: number;
  /** Throws `missing` for a miss. */
  getResult(action: BlobDigest, signal: AbortSignal): Promise<ActionResult>;
  putResult(action: BlobDigest, result: Partial<ActionResult>, signal: AbortSignal): Promise<void>;
  findMissing(digests: readonly BlobDigest[], signal: AbortSignal): Promise<readonly BlobDigest[]>;
  write(blobs: readonly Blob[], signal: AbortSignal): Promise<void>;
  read(digest: BlobDigest, signal: AbortSignal): AsyncIterable<Uint8Array>;
}

const CHUNK_BYTES = 1 << 20;

export function blobOf(bytes: Uint8Array): Blob & { readonly source: Uint8Array } {
  return { digest: { hash: sha256(bytes), size: bytes.length }, source: bytes };
}

export async function* chunksOf({ source }: Blob): AsyncIterable<Uint8Array> {
  if (typeof source === "string") yield* createReadStream(source, { highWaterMark: CHUNK_BYTES });
  else
    for (let start = 0; start < source.length; start += CHUNK_BYTES) yield source.subarray(start, start + CHUNK_BYTES);
}

/** Splits items into runs whose sizes sum to at most `limit`. An item over the limit is a run by itself. */
export function batchesOf<T>(items: readonly T[], limit: number, sizeOf: (item: T) => number): T[][] {
  const batches: T[][] = [];
  let room = -1;
  for (const item of items) {
    if (sizeOf(item) > room) {
      batches.push([]);
      room = limit;
    }
    batches.at(-1)?.push(item);
    room -= sizeOf(item);
  }
  return batches;
}
