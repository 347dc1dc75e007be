import { createHash, randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import PQueue from "p-queue";
import type { Endpoint } from "./endpoint.ts";
import { isFailure, RemoteFailure, withRetries } from "./failure.ts";
import type { ActionResult, BlobDigest } from "./protocol/messages.ts";
import { type Blob, batchesOf, type Store } from "./store.ts";

const TRANSFERS = 16;
/** What a digest and its framing add to a request, generously. */
const OVERHEAD_BYTES = 128;
const DIGESTS_PER_REQUEST = 10_000;
const LARGEST_MESSAGE_BYTES = 256 << 20;

/** A store as one build uses it: with retries, limits on transfers, and every download checked against its digest. */
export class Cache {
  readonly store: Store;
  readonly #endpoint: Endpoint;
  readonly #transfers = new PQueue({ concurrency: TRANSFERS });
  /** By hash: settles when the blob is known to be on the server. */
  readonly #uploads = new Map<string, Promise<void>>();

  constructor(endpoint: Endpoint, store: Store) {
    this.#endpoint = endpoint;
    this.store = store;
  }

  async getResult(action: BlobDigest, signal: AbortSignal): Promise<ActionResult | undefined> {
    try {
      return await this.#request(signal, () => this.store.getResult(action, signal));
    } catch (error) {
      if (isFailure(error, "missing")) return undefined;
      throw error;
    }
  }

  putResult(action: BlobDigest, result: Partial<ActionResult>, signal: AbortSignal): Promise<void> {
    return this.#request(signal, () => this.store.putResult(action, result, signal));
  }

  /** The hashes, of these, that the server lacks. */
  async findMissing(digests: readonly BlobDigest[], signal: AbortSignal): Promise<Set<string>> {
    const batches = batchesOf(
      digests.filter(({ size }) => size > 0),
      DIGESTS_PER_REQUEST,
      () => 1,
    );
    const answers = await settle(
      batches.map((batch) => this.#request(signal, () => this.store.findMissing(batch, signal))),
    );
    return new Set(answers.flat().map(({ hash }) => hash));
  }

  /** Sends whichever blobs the server lacks, each once however many actions share it. `prepare` hears which. */
  async upload(
    blobs: readonly Blob[],
    signal: AbortSignal,
    prepare?: (missing: readonly Blob[]) => Promise<void>,
  ): Promise<void> {
    const unknown = [...new Map(blobs.map((blob) => [blob.digest.hash, blob])).values()].filter(
      ({ digest }) => !this.#uploads.has(digest.hash),
    );
    const others = new Set(blobs.flatMap(({ digest }) => this.#uploads.get(digest.hash) ?? []));
    const own = this.#send(unknown, signal, prepare).catch((error) => {
      for (const { digest } of unknown) this.#uploads.delete(digest.hash);
      throw error;
    });
    for (const { digest } of unknown) this.#uploads.set(digest.hash, own);
    await own;
    // Another action's failure need not be this one's.
    const outcomes = await Promise.allSettled(others);
    if (outcomes.some(({ status }) => status === "rejected")) await this.upload(blobs, signal, prepare);
  }

  /** Stops trusting that anything is on the server, which has evicted something. */
  forgetUploads(): void {
    this.#uploads.clear();
  }

  readBytes(digest: BlobDigest, signal: AbortSignal): Promise<Uint8Array> {
    if (digest.size > LARGEST_MESSAGE_BYTES)
      throw new RemoteFailure("untrusted", `the server names a message of ${digest.size} bytes`);
    return this.#request(signal, () => buffer(this.#verified(digest, signal)));
  }

  /** The file appears only once it is whole and has the right digest. */
  async readFile(digest: BlobDigest, destination: string, executable: boolean, signal: AbortSignal): Promise<void> {
    const partial = `${destination.slice(0, destination.lastIndexOf("/"))}/.download-${randomUUID()}`;
    try {
      await this.#request(signal, () =>
        pipeline(this.#verified(digest, signal), createWriteStream(partial, { mode: executable ? 0o755 : 0o644 })),
      );
      await rename(partial, destination);
    } catch (error) {
      await rm(partial, { force: true });
      throw error;
    }
  }

  async #send(
    blobs: readonly Blob[],
    signal: AbortSignal,
    prepare?: (missing: readonly Blob[]) => Promise<void>,
  ): Promise<void> {
    const hashes = await this.findMissing(
      blobs.map(({ digest }) => digest),
      signal,
    );
    const missing = blobs.filter(({ digest }) => hashes.has(digest.hash));
    await prepare?.(missing);
    const batches = batchesOf(missing, this.store.batchBytes, ({ digest }) => digest.size + OVERHEAD_BYTES);
    await settle(batches.map((batch) => this.#request(signal, () => this.store.write(batch, signal))));
  }

  async *#verified(digest: BlobDigest, signal: AbortSignal): AsyncIterable<Uint8Array> {
    const hash = createHash("sha256");
    let size = 0;
    for await (const chunk of digest.size === 0 ? [] : this.store.read(digest, signal)) {
      size += chunk.length;
      if (size > digest.size) break;
      hash.update(chunk);
      yield chunk;
    }
    if (size !== digest.size || hash.digest("hex") !== digest.hash) {
      throw new RemoteFailure(
        "untrusted",
        `the contents sent for ${digest.hash} do not have that digest`,
        this.#endpoint,
      );
    }
  }

  #request<T>(signal: AbortSignal, attempt: () => Promise<T>): Promise<T> {
    return withRetries(this.#endpoint, signal, () =>
      this.#transfers.add(() => {
        signal.throwIfAborted();
        return attempt();
      }),
    );
  }
}

/** As `Promise.all`, but nothing is still writing when it rejects. */
export async function settle<T>(work: readonly Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
