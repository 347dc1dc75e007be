/** A place in a source file. Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** One call in progress: the function, and the place it has reached. */
export interface StackFrame {
  /** The function's name, or `<toplevel>`. */
  readonly name: string;
  readonly location: Location;
  /** The text of that line. */
  readonly sourceLine: string;
}

/** What a {@link StarlarkError} carries besides its message. */
export interface StarlarkErrorDetails {
  readonly kind?: "syntax" | "evaluation" | "limit";
  readonly hint?: string | undefined;
  readonly callStack?: readonly StackFrame[];
  readonly cause?: unknown;
}

/** A mistake in a Starlark program. One thrown by a host function is given the calling thread's stack. */
export class StarlarkError extends Error {
  override readonly name = "StarlarkError";
  /** Whether the program was refused before it ran, failed while running, or ran out of steps or stack. */
  readonly kind: "syntax" | "evaluation" | "limit";
  /** What to do about it, such as the name that was probably meant. */
  readonly hint: string | undefined;
  /** The calls in progress, outermost first. A syntax error has one frame. */
  readonly callStack: readonly StackFrame[];

  constructor(message: string, details: StarlarkErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.kind = details.kind ?? "evaluation";
    this.hint = details.hint;
    this.callStack = details.callStack ?? [];
  }

  /** Where the mistake is: the innermost frame's place. */
  get location(): Location | undefined {
    return this.callStack.at(-1)?.location;
  }

  /** The whole report for a person: traceback, place, message and hint. */
  describe(): string {
    const lines = this.callStack.length > 1 ? ["Traceback (most recent call last):"] : [];
    if (this.callStack.length > 1) {
      for (const { name, location, sourceLine } of this.callStack) {
        lines.push(`  ${formatLocation(location)}: in ${name}`, `    ${sourceLine.trim()}`);
      }
    }
    lines.push(this.location ? `${formatLocation(this.location)}: ${this.message}` : this.message);
    const only = this.callStack.length === 1 ? this.callStack[0]?.sourceLine.trim() : undefined;
    if (only) lines.push(`    ${only}`);
    if (this.hint) lines.push(`hint: ${this.hint}`);
    return lines.join("\n");
  }
}

function formatLocation({ file, line, column }: Location): string {
  return `${file}:${line}:${column}`;
}

/** Stops the running Starlark program with an error at the place it has reached. */
export function fail(message: string, hint?: string): never {
  throw new StarlarkError(message, { hint });
}
