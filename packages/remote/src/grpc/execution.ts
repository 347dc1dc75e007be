import { status } from "@grpc/grpc-js";
import { isFailure, RemoteFailure, withRetries } from "../failure.ts";
import { type ActionResult, type BlobDigest, type Capabilities, METHODS, SHA256 } from "../protocol/messages.ts";
import type { Channel } from "./channel.ts";

/** How a remote run ended. A run that timed out may have no result. */
export interface Execution {
  readonly result: ActionResult | undefined;
  readonly cached: boolean;
  readonly timedOut: boolean;
}

/** Asks what a server can do, and refuses one that cannot serve as asked. */
export async function checkCapabilities(
  channel: Channel,
  role: "cache" | "executor",
  signal: AbortSignal,
): Promise<Capabilities> {
  const { endpoint } = channel;
  const capabilities = await withRetries(endpoint, signal, () =>
    channel.call(METHODS.capabilities, { instance: endpoint.instance }, signal),
  );
  const { cache, execution, lowVersion } = capabilities;
  const refuse = (fault: string): never => {
    throw new RemoteFailure("refused", `the server ${fault}`, endpoint);
  };
  if (lowVersion && lowVersion.major > 2) refuse("does not speak version 2 of the Remote Execution API");
  if (role === "executor" && !execution?.enabled) refuse("does not execute actions");
  if (role === "cache" && !cache?.digestFunctions.includes(SHA256)) refuse("does not cache by SHA-256");
  return capabilities;
}

/** Runs an action whose inputs have been uploaded. If the stream breaks, it rejoins the operation rather than start another. */
export function execute(
  channel: Channel,
  action: BlobDigest,
  skipCache: boolean,
  signal: AbortSignal,
): Promise<Execution> {
  const { endpoint } = channel;
  let name: string | undefined;

  const follow = async (): Promise<Execution | undefined> => {
    const operations = name
      ? channel.receive(METHODS.wait, { name }, signal, "always")
      : channel.receive(METHODS.execute, { instance: endpoint.instance, skipCache, action }, signal, "after-first");
    let hasHeard = false;
    for await (const operation of operations) {
      hasHeard = true;
      name = operation.done ? undefined : operation.name;
      if (!operation.done) continue;
      const response = operation.response?.value;
      const { code = status.OK, message = "" } = operation.error ?? response?.status ?? {};
      const timedOut = code === status.DEADLINE_EXCEEDED && !operation.error;
      if (code !== status.OK && !timedOut) throw channel.failure(code, `${message} ${response?.message ?? ""}`.trim());
      if (!timedOut && !response?.result)
        throw new RemoteFailure("untrusted", "an operation ended with no result", endpoint);
      return { result: response?.result, cached: response?.cached ?? false, timedOut };
    }
    if (!hasHeard) throw new RemoteFailure("passing", "the server closed the stream without an answer", endpoint);
    return undefined;
  };

  return withRetries(endpoint, signal, async () => {
    try {
      for (;;) {
        const execution = await follow();
        if (execution) return execution;
        if (!name)
          throw new RemoteFailure("passing", "the server closed the stream of an operation with no name", endpoint);
      }
    } catch (error) {
      if (!name || !isFailure(error, "missing", "refused")) throw error;
      // The server has forgotten the operation, or cannot be rejoined: start again.
      name = undefined;
      throw new RemoteFailure("passing", error.message);
    }
  });
}
