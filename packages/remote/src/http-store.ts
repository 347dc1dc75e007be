import http, { type IncomingMessage } from "node:http";
import https from "node:https";
import { Readable } from "node:stream";
import type { Endpoint } from "./endpoint.ts";
import { decodeUntrusted, isFailure, RemoteFailure } from "./failure.ts";
import { ActionResult, type BlobDigest } from "./protocol/messages.ts";
import { type Blob, blobOf, chunksOf, type Store } from "./store.ts";

const LARGEST_RESULT_BYTES = 64 << 20;

/** Bazel's HTTP cache protocol: GET and PUT of `/ac/HASH` and `/cas/HASH`. */
export class HttpStore implements Store {
  readonly knowsContents = false;
  readonly batchBytes = 0;
  readonly #endpoint: Endpoint;
  readonly #agent: http.Agent;

  constructor(endpoint: Endpoint) {
    this.#endpoint = endpoint;
    this.#agent = endpoint.tls
      ? new https.Agent({ keepAlive: true, ...endpoint.tls })
      : new http.Agent({ keepAlive: true });
  }

  async getResult({ hash }: BlobDigest, signal: AbortSignal): Promise<ActionResult> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of this.#exchange(`ac/${hash}`, signal)) {
      size += chunk.length;
      if (size > LARGEST_RESULT_BYTES)
        throw new RemoteFailure("untrusted", "an action's result is too large", this.#endpoint);
      chunks.push(chunk);
    }
    return decodeUntrusted(ActionResult, Buffer.concat(chunks));
  }

  putResult({ hash }: BlobDigest, result: Partial<ActionResult>, signal: AbortSignal): Promise<void> {
    return this.#put(`ac/${hash}`, blobOf(ActionResult.encode(result)), signal);
  }

  /** The protocol has no such question. */
  async findMissing(digests: readonly BlobDigest[]): Promise<readonly BlobDigest[]> {
    return digests;
  }

  async write(blobs: readonly Blob[], signal: AbortSignal): Promise<void> {
    for (const blob of blobs) await this.#put(`cas/${blob.digest.hash}`, blob, signal);
  }

  read({ hash }: BlobDigest, signal: AbortSignal): AsyncIterable<Uint8Array> {
    return this.#exchange(`cas/${hash}`, signal);
  }

  close(): void {
    this.#agent.destroy();
  }

  async #put(path: string, body: Blob, signal: AbortSignal): Promise<void> {
    // Reading the reply to its end frees the connection for the next request.
    for await (const _ of this.#exchange(path, signal, body));
  }

  async *#exchange(path: string, signal: AbortSignal, body?: Blob): AsyncIterable<Uint8Array> {
    const endpoint = this.#endpoint;
    const method = body ? "PUT" : "GET";
    try {
      const response = await this.#send(method, path, signal, body);
      const status = response.statusCode ?? 0;
      if (status < 200 || status >= 300) {
        response.resume();
        const kind =
          status === 404 && !body
            ? "missing"
            : status >= 500 || status === 408 || status === 429
              ? "passing"
              : "refused";
        throw new RemoteFailure(kind, `${method} ${path}: ${status} ${response.statusMessage}`, endpoint);
      }
      yield* response;
    } catch (error) {
      signal.throwIfAborted();
      throw isFailure(error)
        ? error
        : new RemoteFailure("passing", `${method} ${path}: ${(error as Error).message}`, endpoint);
    }
  }

  #send(method: string, path: string, signal: AbortSignal, body: Blob | undefined): Promise<IncomingMessage> {
    const { url, tls, timeoutMs } = this.#endpoint;
    const headers = {
      ...Object.fromEntries(this.#endpoint.headers),
      ...(body && { "content-length": body.digest.size }),
    };
    const options = {
      method,
      headers,
      path: `${url.pathname.replace(/\/$/, "")}/${path}`,
      agent: this.#agent,
      timeout: timeoutMs,
      signal,
    };
    return new Promise((resolve, reject) => {
      const request = (tls ? https : http).request(url, options, resolve).on("error", reject);
      request.on("timeout", () => request.destroy(new Error(`no progress in ${timeoutMs} ms`)));
      if (body)
        Readable.from(chunksOf(body))
          .on("error", (error) => request.destroy(error))
          .pipe(request);
      else request.end();
    });
  }
}
