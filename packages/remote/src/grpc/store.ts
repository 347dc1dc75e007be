import { randomUUID } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { RemoteFailure } from "../failure.ts";
import { type ActionResult, type BlobDigest, type Capabilities, METHODS } from "../protocol/messages.ts";
import { type Blob, chunksOf, type Store } from "../store.ts";
import type { Channel } from "./channel.ts";

/** Well within gRPC's usual limit of 4 MiB for a message. */
const BATCH_BYTES = 3 << 20;

/** The action cache and blob storage of a Remote Execution API server. */
export class GrpcStore implements Store {
  readonly knowsContents = true;
  readonly batchBytes: number;
  readonly #channel: Channel;
  readonly #instance: string;

  constructor(channel: Channel, capabilities: Capabilities) {
    this.#channel = channel;
    this.#instance = channel.endpoint.instance;
    this.batchBytes = Math.min(capabilities.cache?.maxBatchBytes || BATCH_BYTES, BATCH_BYTES);
  }

  getResult(action: BlobDigest, signal: AbortSignal): Promise<ActionResult> {
    return this.#channel.call(METHODS.getResult, { instance: this.#instance, action }, signal);
  }

  async putResult(action: BlobDigest, result: Partial<ActionResult>, signal: AbortSignal): Promise<void> {
    await this.#channel.call(
      METHODS.putResult,
      { instance: this.#instance, action, result: result as ActionResult },
      signal,
    );
  }

  async findMissing(digests: readonly BlobDigest[], signal: AbortSignal): Promise<readonly BlobDigest[]> {
    return (await this.#channel.call(METHODS.findMissing, { instance: this.#instance, digests: [...digests] }, signal))
      .digests;
  }

  async write(blobs: readonly Blob[], signal: AbortSignal): Promise<void> {
    const [only, other] = blobs;
    if (only && !other) return this.#stream(only, signal);
    const uploads: { digest: BlobDigest; data: Uint8Array }[] = [];
    for (const blob of blobs) uploads.push({ digest: blob.digest, data: await buffer(chunksOf(blob)) });
    const { outcomes } = await this.#channel.call(
      METHODS.batchWrite,
      { instance: this.#instance, blobs: uploads },
      signal,
    );
    for (const { digest, status } of outcomes) {
      if (status?.code) throw this.#channel.failure(status.code, `uploading ${digest?.hash}: ${status.message}`);
    }
  }

  async *read(digest: BlobDigest, signal: AbortSignal): AsyncIterable<Uint8Array> {
    for await (const { data } of this.#channel.receive(METHODS.read, { resource: this.#resource("", digest) }, signal))
      yield data;
  }

  async #stream(blob: Blob, signal: AbortSignal): Promise<void> {
    const { digest } = blob;
    const resource = this.#resource(`uploads/${randomUUID()}/`, digest);
    async function* requests(): AsyncIterable<{ resource: string; offset: number; isLast: boolean; data: Uint8Array }> {
      let offset = 0;
      for await (const data of chunksOf(blob)) {
        yield { resource: offset === 0 ? resource : "", offset, isLast: offset + data.length >= digest.size, data };
        offset += data.length;
      }
    }
    const { committed } = await this.#channel.send(METHODS.write, requests(), signal);
    if (committed === digest.size) return;
    throw new RemoteFailure(
      "passing",
      `the server kept ${committed} of the ${digest.size} bytes of ${digest.hash}`,
      this.#channel.endpoint,
    );
  }

  #resource(prefix: string, { hash, size }: BlobDigest): string {
    return `${this.#instance && `${this.#instance}/`}${prefix}blobs/${hash}/${size}`;
  }
}
