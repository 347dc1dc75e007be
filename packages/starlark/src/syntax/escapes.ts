import type { Source } from "./source.ts";

const SIMPLE: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  "\\": "\\",
  "'": "'",
  '"': '"',
  "\n": "",
  "\r\n": "",
};

const ESCAPE = /\r\n|\\(?:\r\n|[0-7]{1,3}|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])/g;

/** Text, or the value of an octal or hexadecimal escape: a code unit in a string, a byte in a bytes literal. */
type Piece = string | number;

function split(source: Source, start: number, end: number, raw: boolean): Piece[] {
  const body = source.text.slice(start, end);
  if (raw) return [body.replaceAll("\r\n", "\n")];
  const pieces: Piece[] = [];
  let done = 0;
  for (const { 0: sequence, index } of body.matchAll(ESCAPE)) {
    pieces.push(body.slice(done, index), sequence === "\r\n" ? "\n" : decode(source, start + index, sequence));
    done = index + sequence.length;
  }
  pieces.push(body.slice(done));
  return pieces;
}

function decode(source: Source, offset: number, sequence: string): Piece {
  const body = sequence.slice(1);
  const simple = SIMPLE[body];
  if (simple !== undefined) return simple;
  if (/^[0-7]/.test(body)) {
    const value = Number.parseInt(body, 8);
    if (value > 0xff) throw source.error(offset, `octal escape sequence ${sequence} is out of range (at most \\377)`);
    return value;
  }
  if (body.length === 1) {
    throw source.error(offset, `invalid escape sequence: ${sequence}`, "write \\\\ for a backslash, or use r'...'");
  }
  const value = Number.parseInt(body.slice(1), 16);
  if (body[0] === "x") return value;
  if (value > 0x10ffff || (value >= 0xd800 && value <= 0xdfff)) {
    throw source.error(offset, `invalid Unicode code point in escape sequence ${sequence}`);
  }
  return String.fromCodePoint(value);
}

/** The value of the string literal whose body lies between two offsets. */
export function unescapeString(source: Source, start: number, end: number, raw: boolean): string {
  return split(source, start, end, raw)
    .map((piece) => (typeof piece === "string" ? piece : String.fromCharCode(piece)))
    .join("");
}

/** The value of the bytes literal whose body lies between two offsets. */
export function unescapeBytes(source: Source, start: number, end: number, raw: boolean): Uint8Array {
  const encoder = new TextEncoder();
  return Uint8Array.from(
    split(source, start, end, raw).flatMap((piece) => (typeof piece === "string" ? [...encoder.encode(piece)] : piece)),
  );
}
