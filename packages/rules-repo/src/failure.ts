import { BuildError } from "@buildgraph/core";

/** Stops a fetch. */
export function refuse(message: string, hint?: string): never {
  throw new BuildError("fetch-failed", message, { hint });
}

/** What went wrong, for an error of any origin. */
export function reasonOf(error: unknown): string {
  // Connecting to a host with several addresses fails with one error for each, and no message of its own.
  if (error instanceof AggregateError) return reasonOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
