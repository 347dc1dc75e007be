import { sha256 } from "../../files/digest.ts";

/** Raise it whenever the shape or meaning of anything stored changes. Data of another version is ignored. */
const FORMAT_VERSION = 1;

const PREFIX = `v${FORMAT_VERSION} `;
const BODY_START = PREFIX.length + 64 + 1;

/** A value as one line that proves its own version and integrity. */
export function encodeLine(value: unknown): string {
  const body = JSON.stringify(value);
  return `${PREFIX}${sha256(body)} ${body}`;
}

/** The value of a line, or nothing if the line is torn, altered or of another version. */
export function decodeLine<T>(line: Buffer | undefined): T | undefined {
  if (!line) return undefined;
  const body = line.subarray(BODY_START);
  if (line.toString("latin1", 0, BODY_START) !== `${PREFIX}${sha256(body)} `) return undefined;
  return JSON.parse(body.toString()) as T;
}

export function splitLines(bytes: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (let start = 0; start < bytes.length; ) {
    const newline = bytes.indexOf(10, start);
    const end = newline < 0 ? bytes.length : newline;
    if (end > start) lines.push(bytes.subarray(start, end));
    start = end + 1;
  }
  return lines;
}
