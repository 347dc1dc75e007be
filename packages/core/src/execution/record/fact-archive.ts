import type { Digest } from "../../files/digest.ts";
import { statusOf } from "../../files/disk-operations.ts";
import type { Facts, SetFacts } from "./facts.ts";
import { Journal } from "./journal.ts";

const SMALL_BYTES = 4 * 1024 * 1024;

/** The facts behind the keys of past actions. Only an explanation reads them, so other builds only append. */
export class FactArchive {
  readonly #journal: Journal<Facts | SetFacts>;
  readonly #written = new Set<Digest>();
  #past: Map<string, Facts | SetFacts> | undefined;
  #sizeAtOpen = 0;

  constructor(path: string) {
    this.#journal = new Journal(path);
  }

  open(): void {
    this.#sizeAtOpen = this.#size();
  }

  get(digest: Digest): Facts | SetFacts | undefined {
    this.#past ??= this.#journal.read().values;
    return this.#past.get(digest);
  }

  /** Archives an action's facts, with those of its sets of inputs. */
  add(key: Digest, facts: Facts, sets: ReadonlyMap<Digest, SetFacts>): void {
    this.#journal.add(key, facts);
    const pending = [...facts.inputs];
    for (let digest = pending.pop(); digest; digest = pending.pop()) {
      const node = sets.get(digest);
      if (!node || this.#written.has(digest)) continue;
      this.#written.add(digest);
      this.#journal.add(digest, node);
      for (const child of node.inputs) pending.push(child);
    }
  }

  flush(): void {
    this.#journal.flush();
  }

  /** Each time the file's size passes a power of two, whatever no live key leads to is dropped. */
  close(liveKeys: () => Digest[]): void {
    this.flush();
    this.#written.clear();
    this.#past = undefined;
    const size = this.#size();
    const hasDoubled = Math.floor(Math.log2(size)) > Math.floor(Math.log2(this.#sizeAtOpen));
    if (size < SMALL_BYTES || this.#sizeAtOpen === 0 || !hasDoubled) return;
    const { values } = this.#journal.read();
    const live = new Set<string>(liveKeys());
    for (const digest of live) for (const child of values.get(digest)?.inputs ?? []) live.add(child);
    this.#journal.rewrite(new Map([...values].filter(([digest]) => live.has(digest))));
  }

  #size(): number {
    return statusOf(this.#journal.path)?.size ?? 0;
  }
}
