import { type Location, type StackFrame, StarlarkError } from "../errors.ts";
import { LIMITS } from "../limits.ts";

const LONGEST_QUOTED_LINE = 240;
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The text of one file. Syntax trees hold offsets into it, which become lines and columns only on request. */
export class Source {
  readonly path: string;
  /** The text, without its byte order mark. */
  readonly text: string;
  /** When false, U+FFFD in the text stands for bytes of another encoding. */
  readonly isUtf8: boolean;
  #lineStarts: number[] | undefined;

  /** Takes text, or UTF-8 bytes. Throws a {@link StarlarkError} for UTF-16 and for a file past the size limit. */
  constructor(path: string, content: string | Uint8Array) {
    this.path = path;
    this.text = "";
    if (content.length > LIMITS.fileSize) {
      throw this.error(0, `the file has ${content.length} bytes, past the limit of ${LIMITS.fileSize}`);
    }
    if (typeof content !== "string" && looksLikeUtf16(content)) {
      throw this.error(0, "the file is encoded as UTF-16, but Starlark files must be UTF-8", "save it as UTF-8");
    }
    const decoded = typeof content === "string" ? content : decoder.decode(content);
    this.isUtf8 = typeof content === "string" || !decoded.includes("\ufffd") || isUtf8(content);
    // Where CR alone ends the lines, the first comment would otherwise swallow the file.
    const text = decoded.includes("\n") ? decoded : decoded.replaceAll("\r", "\n");
    this.text = text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
    this.#lineStarts = undefined;
  }

  /** The line and column of an offset. */
  locate(offset: number): Location {
    this.#lineStarts ??= findLineStarts(this.text);
    const starts = this.#lineStarts;
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if ((starts[middle] as number) <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.path, line: low + 1, column: offset - (starts[low] as number) + 1 };
  }

  /** Describes the function `name` as having reached an offset. */
  frame(name: string, offset: number): StackFrame {
    const location = this.locate(offset);
    const start = offset - location.column + 1;
    const [line = ""] = this.text.slice(start, start + LONGEST_QUOTED_LINE).split(/\r?\n/, 1);
    return { name, location, sourceLine: line };
  }

  /** A syntax error at an offset. */
  error(offset: number, message: string, hint?: string): StarlarkError {
    return new StarlarkError(message, { kind: "syntax", hint, callStack: [this.frame("<toplevel>", offset)] });
  }
}

function findLineStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) starts.push(end + 1);
  return starts;
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** Recognises either byte order mark, and without one the zero byte beside an ASCII first character. */
function looksLikeUtf16(bytes: Uint8Array): boolean {
  const first = bytes[0];
  const second = bytes[1];
  if ((first === 0xff && second === 0xfe) || (first === 0xfe && second === 0xff)) return true;
  return second !== undefined && (first === 0) !== (second === 0);
}
