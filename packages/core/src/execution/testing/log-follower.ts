import { StringDecoder } from "node:string_decoder";
import { statusOf } from "../../files/disk-operations.ts";
import { readPart } from "../logs.ts";

const POLL_MILLISECONDS = 50;
const CHUNK_BYTES = 1 << 20;

/** Passes on the text of a log as it grows. */
export class LogFollower {
  readonly #onText: (text: string) => void;
  readonly #decoder = new StringDecoder();
  #offset = 0;
  #timer: NodeJS.Timeout | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(onText: (text: string) => void) {
    this.#onText = onText;
  }

  follow(path: string): void {
    this.#timer = setInterval(() => {
      try {
        this.#catchUp(path);
      } catch (error) {
        // Thrown from a timer, it would end the host's process.
        this.#failure ??= { error };
      }
    }, POLL_MILLISECONDS);
  }

  /** Stops. If the log is complete, and now at `path`, passes on the rest. */
  finish(path: string | undefined): void {
    clearInterval(this.#timer);
    if (this.#failure) throw this.#failure.error;
    if (path) this.#catchUp(path);
  }

  #catchUp(path: string): void {
    const size = statusOf(path)?.size ?? 0;
    while (this.#offset < size) {
      const bytes = readPart(path, this.#offset, Math.min(size - this.#offset, CHUNK_BYTES));
      if (bytes.length === 0) return;
      this.#offset += bytes.length;
      this.#onText(this.#decoder.write(bytes));
    }
  }
}

/** The end of a log, which may be too long to hold whole. */
export function endOfLog(path: string): string {
  const size = statusOf(path)?.size ?? 0;
  return readPart(path, Math.max(size - CHUNK_BYTES, 0), Math.min(size, CHUNK_BYTES)).toString();
}
