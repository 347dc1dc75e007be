import { closeSync, mkdirSync, openSync, readSync, renameSync, unlinkSync, writeFileSync } from "node:fs";
import { remove, statusOf } from "../files/disk-operations.ts";

/** Of a longer log, only this much of the start and of the end is read. */
const KEPT_BYTES = 512 * 1024;

/** The files that running spawns print to. Most stay empty, and are handed on to the next spawn. */
export class LogFiles {
  readonly #directory: string;
  readonly #free: string[] = [];
  #count = 0;

  constructor(directory: string) {
    this.#directory = directory;
    remove(directory);
    mkdirSync(directory, { recursive: true });
  }

  take(): string {
    return this.#free.pop() ?? `${this.#directory}/${this.#count++}`;
  }

  /** Gives a file back, and returns its text. */
  release(path: string): string {
    const size = statusOf(path)?.size ?? 0;
    if (size === 0) {
      this.#free.push(path);
      return "";
    }
    try {
      const omitted = size - 2 * KEPT_BYTES;
      if (omitted <= 0) return readPart(path, 0, size).toString();
      const [start, end] = [readPart(path, 0, KEPT_BYTES), readPart(path, size - KEPT_BYTES, KEPT_BYTES)];
      return `${start}\n[${omitted} bytes of output left out]\n${end}`;
    } finally {
      unlinkSync(path);
    }
  }

  /** Moves a log to where it stays. */
  keep(path: string, destination: string): void {
    if (statusOf(path)) renameSync(path, destination);
    else writeFileSync(destination, "");
  }
}

/** Some bytes of a file, or fewer where it ends. */
export function readPart(path: string, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  const descriptor = openSync(path, "r");
  try {
    return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
  } finally {
    closeSync(descriptor);
  }
}
