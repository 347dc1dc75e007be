import { randomUUID } from "node:crypto";
import { Client, credentials, Metadata, type ServiceError, status } from "@grpc/grpc-js";
import type { Endpoint } from "../endpoint.ts";
import { type FailureKind, RemoteFailure } from "../failure.ts";
import type { Message } from "../protocol/codec.ts";
import { RequestMetadata } from "../protocol/messages.ts";

type Method<Request, Response> = readonly [path: string, request: Message<Request>, response: Message<Response>];

const PASSING = [
  status.CANCELLED,
  status.UNKNOWN,
  status.DEADLINE_EXCEEDED,
  status.RESOURCE_EXHAUSTED,
  status.ABORTED,
  status.INTERNAL,
  status.UNAVAILABLE,
];
const MISSING = [status.NOT_FOUND, status.FAILED_PRECONDITION];

/** A gRPC connection, with typed calls that end in values or in a `RemoteFailure`. */
export class Channel {
  readonly endpoint: Endpoint;
  readonly #client: Client;
  readonly #metadata = new Metadata();

  constructor(endpoint: Endpoint) {
    const { url, tls, headers } = endpoint;
    this.endpoint = endpoint;
    const security = tls ? credentials.createSsl(tls.ca, tls.key, tls.cert) : credentials.createInsecure();
    this.#client = new Client(url.protocol === "unix:" ? `unix:${url.pathname}` : url.host, security, {
      "grpc.max_receive_message_length": 64 << 20,
      "grpc.enable_http_proxy": 0,
      // Retries have their own back-off, and each should find a fresh attempt to connect.
      "grpc.initial_reconnect_backoff_ms": 50,
      "grpc.max_reconnect_backoff_ms": 1000,
      "grpc.use_local_subchannel_pool": 1,
      // Notices a server that vanished during a long action, at the fastest rate that servers allow by default.
      "grpc.keepalive_time_ms": 360_000,
    });
    for (const [name, value] of headers)
      this.#metadata.add(name, name.endsWith("-bin") ? Buffer.from(value, "base64") : value);
    const identity = RequestMetadata.encode({ tool: { name: "buildgraph" }, invocation: randomUUID() });
    this.#metadata.set("build.bazel.remote.execution.v2.requestmetadata-bin", identity);
  }

  call<Request, Response>(
    method: Method<Request, Response>,
    request: Partial<Request>,
    signal: AbortSignal,
  ): Promise<Response> {
    return this.send(method, [request], signal);
  }

  /** Sends a stream of requests, and returns the one response. The server may answer before the end. */
  async send<Request, Response>(
    [path, { encode }, { decode }]: Method<Request, Response>,
    requests: Iterable<Partial<Request>> | AsyncIterable<Partial<Request>>,
    signal: AbortSignal,
  ): Promise<Response> {
    let finish: (outcome: { error: ServiceError | null; response: Response | undefined }) => void = () => {};
    const finished = new Promise<Parameters<typeof finish>[0]>((resolve) => {
      finish = resolve;
    });
    const call = this.#client.makeClientStreamRequest(path, encode, decode, this.#metadata, (error, response) =>
      finish({ error, response }),
    );
    const watch = new Watchdog(call, signal, this.endpoint.timeoutMs);
    try {
      for await (const request of requests) {
        const written = new Promise<undefined>((resolve) => call.write(request, () => resolve(undefined)));
        if (await Promise.race([written, finished])) break;
        watch.progress();
      }
      call.end();
      const { error, response } = await finished;
      if (error) throw this.#failureOf(path, error, watch);
      return response as Response;
    } finally {
      watch.stop();
    }
  }

  /** Sends one request, and yields the responses. `patience` exempts waits for a running action from the timeout. */
  async *receive<Request, Response>(
    [path, { encode }, { decode }]: Method<Request, Response>,
    request: Partial<Request>,
    signal: AbortSignal,
    patience?: "always" | "after-first",
  ): AsyncIterable<Response> {
    const call = this.#client.makeServerStreamRequest(path, encode, decode, request, this.#metadata);
    // Cancelling a call that is no longer read still raises an error on it.
    call.on("error", () => {});
    const watch = new Watchdog(call, signal, this.endpoint.timeoutMs);
    if (patience === "always") watch.relax();
    try {
      for await (const response of call) {
        if (patience) watch.relax();
        else watch.progress();
        yield response;
      }
    } catch (error) {
      throw this.#failureOf(path, error as ServiceError, watch);
    } finally {
      watch.stop();
    }
  }

  /** The failure for a status, whether it ended a call or came inside a message. */
  failure(code: number, details: string): RemoteFailure {
    const kind: FailureKind = PASSING.includes(code) ? "passing" : MISSING.includes(code) ? "missing" : "refused";
    return new RemoteFailure(kind, `${status[code] ?? code}: ${details}`, this.endpoint);
  }

  close(): void {
    this.#client.close();
  }

  #failureOf(path: string, { code, details }: ServiceError, watch: Watchdog): unknown {
    if (watch.signal.aborted) return watch.signal.reason;
    const name = path.slice(path.lastIndexOf("/") + 1);
    if (watch.hasExpired)
      return this.failure(status.DEADLINE_EXCEEDED, `${name} made no progress in ${this.endpoint.timeoutMs} ms`);
    return this.failure(code, `${name}: ${details}`);
  }
}

/** Cancels a call on abort, or when it stalls. A deadline would instead punish large blobs for their size. */
class Watchdog {
  readonly signal: AbortSignal;
  hasExpired = false;
  readonly #cancel: () => void;
  readonly #timer: NodeJS.Timeout;

  constructor(call: { cancel(): void }, signal: AbortSignal, timeoutMs: number) {
    this.signal = signal;
    this.#cancel = () => call.cancel();
    this.#timer = setTimeout(() => {
      this.hasExpired = true;
      call.cancel();
    }, timeoutMs);
    if (signal.aborted) call.cancel();
    signal.addEventListener("abort", this.#cancel);
  }

  progress(): void {
    this.#timer.refresh();
  }

  relax(): void {
    clearTimeout(this.#timer);
  }

  stop(): void {
    this.relax();
    this.signal.removeEventListener("abort", this.#cancel);
    this.#cancel();
  }
}
