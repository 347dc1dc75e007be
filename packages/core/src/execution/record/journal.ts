/**
 * What builds remember is kept in files that only grow, a batch of entries to a line. A line that a kill or a
 * full disk cuts short is skipped. That is always safe: an entry is a claim that is checked against the files
 * before it is believed, so losing one costs a rerun and nothing else.
 */
import { appendFileSync, mkdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { statusOf, unlessRefused, writeAtomically } from "../../files/disk-operations.ts";
import { decodeLine, encodeLine, splitLines } from "./stored-format.ts";

/** `null` deletes. */
type Entry<V> = readonly [key: string, value: V | null];

const BATCH_SIZE = 2000;

export class Journal<V> {
  readonly path: string;
  #pending: Entry<V>[] = [];

  constructor(path: string) {
    this.path = path;
  }

  /** The latest value of each key, and how many entries it took to say so. */
  read(): { values: Map<string, V>; entries: number } {
    const values = new Map<string, V>();
    let entries = 0;
    for (const line of splitLines(unlessRefused(() => readFileSync(this.path)) ?? Buffer.alloc(0))) {
      const batch = decodeLine<Entry<V>[]>(line);
      entries += batch?.length ?? BATCH_SIZE;
      for (const [key, value] of batch ?? []) {
        if (value === null) values.delete(key);
        else values.set(key, value);
      }
    }
    return { values, entries };
  }

  add(key: string, value: V | null): void {
    if (this.#pending.push([key, value]) >= BATCH_SIZE) this.flush();
  }

  flush(): void {
    if (this.#pending.length === 0) return;
    const text = `\n${encodeLine(this.#pending)}`;
    this.#pending = [];
    unlessRefused(() => {
      mkdirSync(dirname(this.path), { recursive: true });
      appendFileSync(this.path, text);
    });
  }

  /** Replaces the whole file. */
  rewrite(values: ReadonlyMap<string, V>): void {
    const entries = [...values];
    const lines: Buffer[] = [];
    for (let start = 0; start < entries.length; start += BATCH_SIZE) {
      lines.push(Buffer.from(`\n${encodeLine(entries.slice(start, start + BATCH_SIZE))}`));
    }
    unlessRefused(() => writeAtomically(this.path, Buffer.concat(lines)));
  }
}

/** A journal whose values stay in memory from one build to the next. Use it only while holding the lock. */
export class StoredMap<V> {
  readonly #journal: Journal<V>;
  #values = new Map<string, V>();
  #entries = 0;
  #lastSeen: string | undefined;

  constructor(path: string) {
    this.#journal = new Journal(path);
  }

  /** Catches up with what other processes wrote. */
  open(): void {
    if (this.#lastSeen === this.#stamp()) return;
    ({ values: this.#values, entries: this.#entries } = this.#journal.read());
  }

  get(key: string): V | undefined {
    return this.#values.get(key);
  }

  values(): Iterable<V> {
    return this.#values.values();
  }

  set(key: string, value: V): void {
    this.#values.set(key, value);
    this.#log(key, value);
  }

  delete(key: string): void {
    if (this.#values.delete(key)) this.#log(key, null);
  }

  flush(): void {
    this.#journal.flush();
  }

  close(): void {
    this.flush();
    if (this.#entries > 2 * this.#values.size + BATCH_SIZE) {
      this.#journal.rewrite(this.#values);
      this.#entries = this.#values.size;
    }
    this.#lastSeen = this.#stamp();
  }

  #log(key: string, value: V | null): void {
    this.#entries++;
    this.#journal.add(key, value);
  }

  #stamp(): string {
    const stats = statusOf(this.#journal.path);
    return `${stats?.ino}:${stats?.size}:${stats?.ctimeMs}`;
  }
}
