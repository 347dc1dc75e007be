import { setTimeout as sleep } from "node:timers/promises";
import { BuildError } from "@buildgraph/core";
import { type Endpoint, redact } from "./endpoint.ts";

/**
 * - `passing`: the same request may yet succeed.
 * - `missing`: the server lacks something that the request named.
 * - `refused`: it will not succeed.
 * - `untrusted`: the server's answer failed a check.
 */
export type FailureKind = "passing" | "missing" | "refused" | "untrusted";

/** A server could not do what was asked. */
export class RemoteFailure extends BuildError {
  readonly kind: FailureKind;

  constructor(kind: FailureKind, message: string, endpoint?: Endpoint) {
    super("remote-failure", endpoint ? `${endpoint.url.href}: ${redact(endpoint, message)}` : message, {
      transient: true,
    });
    this.kind = kind;
  }
}

export function isFailure(error: unknown, ...kinds: FailureKind[]): error is RemoteFailure {
  return error instanceof RemoteFailure && (kinds.length === 0 || kinds.includes(error.kind));
}

const FIRST_DELAY_MS = 100;
const LONGEST_DELAY_MS = 5000;

/** Repeats `attempt` after passing failures, waiting twice as long each time, with jitter so that clients spread out. */
export async function withRetries<T>(
  { retries }: Endpoint,
  signal: AbortSignal,
  attempt: () => Promise<T>,
): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      signal.throwIfAborted();
      if (failures >= retries || !isFailure(error, "passing")) throw error;
      await sleep(Math.min(FIRST_DELAY_MS * 2 ** failures, LONGEST_DELAY_MS) * (0.9 + Math.random() / 5), undefined, {
        signal,
      });
    }
  }
}

/** Decodes what a server sent. */
export function decodeUntrusted<T>(type: { decode(bytes: Uint8Array): T }, bytes: Uint8Array): T {
  try {
    return type.decode(bytes);
  } catch {
    throw new RemoteFailure("untrusted", "the server sent a message that cannot be decoded");
  }
}
