import { fstatSync, writeSync } from "node:fs";
import { reasonOf } from "../command-line/text-file.ts";
import { CommandError, EXIT } from "../exit-code.ts";

/**
 * Standard output or standard error. Writes are synchronous, so the two streams and a program started
 * later stay in order; and Node's own streams, which are slow to start, are left unloaded.
 */
export class Descriptor {
  readonly #number: 1 | 2;
  #isClosed = false;

  constructor(number: 1 | 2) {
    this.#number = number;
  }

  async isTerminal(): Promise<boolean> {
    return fstatSync(this.#number).isCharacterDevice() && (await import("node:tty")).isatty(this.#number);
  }

  write(data: string | Uint8Array): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    for (let written = 0; written < bytes.length && !this.#isClosed; ) {
      try {
        written += writeSync(this.#number, bytes, written);
      } catch (error) {
        this.#recover(error as NodeJS.ErrnoException);
      }
    }
  }

  #recover(error: NodeJS.ErrnoException): void {
    if (error.code === "EAGAIN") {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      return;
    }
    this.#isClosed = true;
    // A reader that has seen enough, as `head` does, is no failure. Nor is there anywhere to report one of stderr.
    if (error.code === "EPIPE" || this.#number === 2) return;
    throw new CommandError(`cannot write the output: ${reasonOf(error)}`, { exitCode: EXIT.environment });
  }
}
