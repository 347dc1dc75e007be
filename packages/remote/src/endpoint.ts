import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { createSecureContext } from "node:tls";
import { BuildError, type ExecutorSetup } from "@buildgraph/core";

/** A server, and how to talk to it. */
export interface Endpoint {
  readonly protocol: "grpc" | "http";
  /** Has no credentials, so it is safe in messages. */
  readonly url: URL;
  readonly tls:
    | { readonly ca?: Buffer | undefined; readonly cert?: Buffer | undefined; readonly key?: Buffer | undefined }
    | undefined;
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly instance: string;
  readonly timeoutMs: number;
  readonly retries: number;
}

const SCHEMES = ["grpc:", "grpcs:", "http:", "https:", "unix:"];
const MILLISECONDS: Readonly<Record<string, number>> = {
  ms: 1,
  "": 1000,
  s: 1000,
  m: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** Reads the flags of one server. A faulty address or header is not quoted, since it may hold a secret. */
export function endpointOf(setup: ExecutorSetup, addressFlag: string, headerFlag: string): Endpoint {
  const { flags } = setup;
  const address = flags.string(addressFlag);
  const text = /^(\w+:\/\/|unix:)/.test(address) ? address : `grpcs://${address}`;
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !SCHEMES.includes(url.protocol))
    throw invalid(addressFlag, `expected an address that starts with one of ${SCHEMES.join(" ")}`);
  if (url.protocol === "unix:" ? !url.pathname : !url.hostname)
    throw invalid(addressFlag, "the address names no server");

  const headers = ["remote_header", headerFlag].flatMap((name) =>
    flags.list(name).map((entry): [string, string] => {
      const [, key, value] = /^([\w.-]+)=([\x20-\x7e]*)$/.exec(entry) ?? [];
      if (key === undefined || value === undefined) throw invalid(name, "expected NAME=VALUE in printable ASCII");
      return [key.toLowerCase(), value];
    }),
  );
  if (url.username || url.password) {
    const credentials = Buffer.from(`${percentDecode(url.username)}:${percentDecode(url.password)}`);
    headers.push(["authorization", `Basic ${credentials.toString("base64")}`]);
    url.username = "";
    url.password = "";
  }

  const tls = url.protocol.endsWith("s:") ? tlsOf(setup) : undefined;

  const [, amount, unit = ""] = /^(\d+)(ms|[smhd])?$/.exec(flags.string("remote_timeout")) ?? [];
  if (!Number(amount)) throw invalid("remote_timeout", "expected a positive duration, such as 60 or 2m");
  return {
    protocol: url.protocol.startsWith("http") ? "http" : "grpc",
    url,
    tls,
    headers,
    instance: flags.string("remote_instance_name"),
    timeoutMs: Math.min(Number(amount) * (MILLISECONDS[unit] as number), 2 ** 31 - 1),
    retries: flags.int("remote_retries"),
  };
}

function tlsOf({ flags, root }: ExecutorSetup): Endpoint["tls"] {
  const read = (name: string): Buffer | undefined => {
    if (!flags.string(name)) return undefined;
    const pem = blaming(name, () => readFileSync(resolve(root, flags.string(name))));
    if (!pem.includes("-----BEGIN ")) throw invalid(name, `${flags.string(name)} is not in the PEM format`);
    return pem;
  };
  const tls = { ca: read("tls_certificate"), cert: read("tls_client_certificate"), key: read("tls_client_key") };
  if (!tls.cert !== !tls.key) throw invalid("tls_client_certificate", "it and --tls_client_key go together");
  if (tls.cert) blaming("tls_client_certificate and --tls_client_key", () => createSecureContext(tls));
  return tls;
}

function blaming<T>(flag: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw invalid(flag, (error as Error).message);
  }
}

/** Takes the values of headers out of a server's words, which might repeat them. */
export function redact({ headers }: Endpoint, text: string): string {
  const secrets = headers
    .flatMap(([, value]) => [value, value.slice(value.lastIndexOf(" ") + 1)])
    .filter((secret) => secret.length > 3);
  return secrets.reduce((clean, secret) => clean.replaceAll(secret, "<redacted>"), text);
}

export function invalid(flag: string, fault: string): BuildError {
  return new BuildError("invalid-flag", `--${flag}: ${fault}`);
}
