import { BuildError, formatDiagnostic } from "@buildgraph/core";
import { CommandError } from "./exit-code.ts";

/** Calls a part of the library that throws for a user's mistake, and makes that the command's error. */
export function explained<T>(exitCode: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof BuildError ? new CommandError(formatDiagnostic(error.diagnostic), { exitCode }) : error;
  }
}
