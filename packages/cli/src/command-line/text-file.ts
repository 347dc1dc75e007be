import { readFileSync } from "node:fs";
import { CommandError } from "../exit-code.ts";

/** The text of a file that configures the command, without a byte-order mark and with `\n` ending every line. */
export function readTextFile(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new CommandError(`cannot read ${path}: ${reasonOf(error)}`);
  }
  if (bytes.includes(0)) {
    const encoding = bytes.subarray(0, 4).includes(Buffer.alloc(2)) ? 32 : 16;
    throw new CommandError(`${path} is in UTF-${encoding}, or is not text`, { hint: "save it as UTF-8" });
  }
  return bytes
    .toString("utf8")
    .replace(/^\uFEFF/gm, "")
    .replace(/\r\n?/g, "\n");
}

/** What a system error says, without its code and the call that raised it. */
export function reasonOf(error: unknown): string {
  const { message } = error as Error;
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}
