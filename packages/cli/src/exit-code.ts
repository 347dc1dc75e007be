import type { Diagnostic, Result } from "@buildgraph/core";

/** Bazel's exit codes. */
export const EXIT = {
  success: 0,
  buildFailed: 1,
  commandLine: 2,
  testsFailed: 3,
  /** What a query with `--keep_going` exits with when it met errors. */
  partialQuery: 3,
  noTests: 4,
  queryFailed: 7,
  interrupted: 8,
  remote: 34,
  environment: 36,
  internal: 37,
} as const;

/** Ends a command early, with a message for the user. */
export class CommandError extends Error {
  readonly exitCode: number;
  readonly hint: string | undefined;
  /** The line of the `.bazelrc` at fault. */
  place: string | undefined;

  constructor(message: string, details: { readonly exitCode?: number; readonly hint?: string | undefined } = {}) {
    super(message);
    this.exitCode = details.exitCode ?? EXIT.commandLine;
    this.hint = details.hint;
  }
}

/** The exit code of errors that are not the fault of the workspace's files. */
function exitCodeOfDiagnostic({ code }: Diagnostic): number | undefined {
  if (code === "invalid-flag") return EXIT.commandLine;
  if (code.startsWith("remote-")) return EXIT.remote;
  return code === "io" ? EXIT.environment : undefined;
}

/** The exit code for a call's result: `failure`, unless the fault lies with a flag, a server or the machine. */
export function exitCodeOf({ ok, diagnostics }: Result, failure: number = EXIT.buildFailed): number {
  if (ok) return EXIT.success;
  const codes = diagnostics.filter(({ severity }) => severity === "error").map(exitCodeOfDiagnostic);
  return codes.find((code) => code !== undefined) ?? failure;
}
