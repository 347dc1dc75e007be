/** A place in a file. Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** One call on a Starlark stack: the function, and the place in it that had been reached. */
export interface StackFrame {
  readonly name: string;
  readonly location: Location;
  /** The text of that line, in the stack of an error. */
  readonly sourceLine?: string | undefined;
}

/** Something a user should know about their workspace: a mistake, or a warning. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** A stable kebab-case name for the kind of problem, such as `not-visible`. */
  readonly code: string;
  readonly message: string;
  readonly location?: Location | undefined;
  /** The label of the target at fault. */
  readonly target?: string | undefined;
  /** The Starlark calls that led here, outermost first. */
  readonly stack?: readonly StackFrame[] | undefined;
  /** What would put it right. */
  readonly hint?: string | undefined;
}

/** The optional parts of a diagnostic. */
export type DiagnosticDetails = Omit<Diagnostic, "severity" | "code" | "message">;

/** Carries a user's mistake out of a loader, rule or executor. Workspace calls return it as a diagnostic. */
export class BuildError extends Error {
  readonly diagnostic: Diagnostic;
  /** True when trying again may succeed, so the failure is not cached. */
  readonly transient: boolean;

  constructor(code: string, message: string, details: DiagnosticDetails & { readonly transient?: boolean } = {}) {
    super(message);
    const { transient = false, ...rest } = details;
    this.name = "BuildError";
    this.diagnostic = { ...rest, severity: "error", code, message };
    this.transient = transient;
  }

  /** This error with `details` filled in where it has none of its own, and `prefix` before its message. */
  within(details: DiagnosticDetails, prefix = ""): BuildError {
    const { code, message, location, target, stack, hint } = this.diagnostic;
    return new BuildError(code, prefix + message, {
      location: location ?? details.location,
      target: target ?? details.target,
      stack: stack ?? details.stack,
      hint: hint ?? details.hint,
      transient: this.transient,
    });
  }
}

/** Whether the operating system raised this error. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** The error as a user's mistake. Anything but a `BuildError` or a system error is a bug, and is thrown on. */
export function asBuildError(error: unknown): BuildError {
  if (error instanceof BuildError) return error;
  if (isSystemError(error)) return new BuildError("io", error.message, { transient: true });
  throw error;
}

/** `file:line:column`, the form that editors and terminals link. */
export function formatLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

/** A diagnostic as plain text: place and message, then the stack and the hint. */
export function formatDiagnostic({ location, message, stack, hint }: Diagnostic): string {
  const lines = [location ? `${formatLocation(location)}: ${message}` : message];
  if (stack?.length) {
    // A stack that only repeats the place is worth its source line, and no more.
    const isTrace = stack.length > 1 || stack[0]?.location !== location;
    if (isTrace) lines.push("Traceback (most recent call last):");
    for (const frame of stack) {
      if (isTrace) lines.push(`  ${formatLocation(frame.location)}: in ${frame.name}`);
      if (frame.sourceLine) lines.push(`    ${frame.sourceLine.trim()}`);
    }
  }
  if (hint) lines.push(`Hint: ${hint}`);
  return lines.join("\n");
}
