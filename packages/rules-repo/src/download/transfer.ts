import { createReadStream } from "node:fs";
import { request as httpRequest, type IncomingMessage, type OutgoingHttpHeaders } from "node:http";
import { request as httpsRequest, type RequestOptions } from "node:https";
import { unescape as percentDecoded } from "node:querystring";
import { pipeline, type Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { checkServerIdentity } from "node:tls";
import { fileURLToPath } from "node:url";
import { createGunzip } from "node:zlib";
import { type DownloadRequest, fetchEnvironment, type Graph, workspaceFlag } from "@buildgraph/core";
import { reasonOf, refuse } from "../failure.ts";
import { authorizationFor, basicAuthorization, userNetrc } from "./netrc.ts";
import { proxyFor } from "./proxy.ts";

const MOST_REDIRECTS = 20;
const CONNECT_MILLISECONDS = 10_000;
const SILENCE_MILLISECONDS = 60_000;
const FIRST_PAUSE_MILLISECONDS = 100;
const REDIRECTS = new Set([301, 302, 303, 307, 308]);
const PASSING_FAULTS = new Set(["ECONNRESET", "EPIPE", "ERR_STREAM_PREMATURE_CLOSE"]);
const UNTRUSTED = /SELF_SIGNED_CERT|^UNABLE_TO_(GET_ISSUER_CERT|VERIFY_LEAF)/;

type Credentials = Pick<DownloadRequest, "headers" | "authorization">;

/** A server's refusal. */
export class StatusError extends Error {
  readonly status: number;

  constructor({ statusCode = 0, statusMessage = "" }: IncomingMessage) {
    super(`the server answered ${statusCode} ${statusMessage}`.trim());
    this.status = statusCode;
  }
}

/** Gives the content of a URL to `consume`, and does so again after a failure that may pass. */
export async function transfer<T>(
  graph: Graph,
  url: string,
  credentials: Credentials,
  consume: (content: Readable) => Promise<T>,
): Promise<T> {
  const parsed = URL.parse(url) ?? refuse("it is not a URL");
  if (parsed.protocol === "file:") return consume(createReadStream(fileURLToPath(parsed), { signal: graph.signal }));
  const attempts = workspaceFlag<number>(graph, "http_connector_attempts");
  for (let attempt = 1; ; attempt++) {
    try {
      return await consume(await open(graph, url, credentials));
    } catch (error) {
      if (attempt >= attempts || !mayPass(error)) throw error;
      await sleep(FIRST_PAUSE_MILLISECONDS * 2 ** Math.min(attempt - 1, 6), undefined, { signal: graph.signal });
    }
  }
}

function mayPass(error: unknown): boolean {
  if (error instanceof StatusError) return error.status >= 500 || error.status === 408 || error.status === 429;
  return PASSING_FAULTS.has((error as NodeJS.ErrnoException).code ?? "");
}

async function open(graph: Graph, first: string, { headers, authorization }: Credentials): Promise<Readable> {
  const netrc = userNetrc(fetchEnvironment(graph));
  const start = new URL(first);
  let url = start;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    if (!/^https?:$/.test(url.protocol)) refuse(`the protocol ${url.protocol} is not supported`);
    // What was meant for one server is not sent to another.
    const isHome = url.origin === start.origin;
    const secret =
      (isHome ? (authorization?.get(first) ?? userOf(start)) : undefined) ?? authorizationFor(netrc, url.hostname);
    const given = Array.from(isHome ? (headers ?? []) : [], ([name, values]) => [
      name.toLowerCase(),
      values.join(", "),
    ]);
    const response = await send(graph, url, {
      "user-agent": "buildgraph",
      accept: "*/*",
      ...(secret && { authorization: secret }),
      ...Object.fromEntries(given),
    });
    const { statusCode = 0, headers: received } = response;
    if (statusCode === 200) {
      // Some servers call a .tar.gz a tar that they have compressed.
      const isEncoded = received["content-encoding"] === "gzip" && ![start, url].some(isGzipFile);
      return isEncoded ? pipeline(response, createGunzip(), () => {}) : response;
    }
    response.destroy();
    if (!REDIRECTS.has(statusCode) || !received.location) throw new StatusError(response);
    url = URL.parse(received.location, url.href) ?? refuse("it redirects to something that is not a URL");
  }
  return refuse("it redirects too many times");
}

function isGzipFile({ pathname }: URL): boolean {
  return /\.t?gz$/.test(pathname);
}

function userOf({ username, password }: URL): string | undefined {
  return username ? basicAuthorization(percentDecoded(username), percentDecoded(password)) : undefined;
}

async function send(graph: Graph, url: URL, headers: OutgoingHttpHeaders): Promise<IncomingMessage> {
  const proxy = proxyFor(url, fetchEnvironment(graph));
  const options: RequestOptions = { headers, signal: graph.signal, agent: false, timeout: CONNECT_MILLISECONDS };
  const abandoned = new AbortController();
  let server = url;
  if (proxy && url.protocol === "https:") {
    const { HttpsProxyAgent } = await import("https-proxy-agent");
    options.agent = new HttpsProxyAgent(proxy, { signal: AbortSignal.any([graph.signal, abandoned.signal]) });
    // Through the agent's tunnel, a server named by its address would be checked as "localhost".
    options.checkServerIdentity = (_, certificate) =>
      checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ""), certificate);
  } else if (proxy) {
    const secret = userOf(proxy);
    options.path = url.origin + url.pathname + url.search;
    options.headers = { ...headers, host: url.host, ...(secret && { "proxy-authorization": secret }) };
    server = proxy;
  }
  const address = server.origin + server.pathname + server.search;
  let deadline: NodeJS.Timeout | undefined;
  try {
    return await new Promise((resolve, reject) => {
      const request = (server.protocol === "https:" ? httpsRequest : httpRequest)(address, options, resolve);
      const giveUp = (): void => {
        const error = new Error("the server did not answer in time");
        request.destroy(error);
        reject(error);
      };
      // The request's own timer starts with its connection, which a silent proxy never gives it.
      deadline = setTimeout(giveUp, CONNECT_MILLISECONDS + SILENCE_MILLISECONDS);
      request.setTimeout(SILENCE_MILLISECONDS, giveUp).on("error", reject).end();
    });
  } catch (error) {
    abandoned.abort();
    if (!UNTRUSTED.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    return refuse(`${reasonOf(error)}; to trust another authority, name its certificate in $NODE_EXTRA_CA_CERTS`);
  } finally {
    clearTimeout(deadline);
  }
}
