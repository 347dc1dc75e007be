import type { Digest } from "../../files/digest.ts";
import type { KnownDigest } from "../file-reader.ts";
import type { FileEntry } from "../file-state.ts";
import { FactArchive } from "./fact-archive.ts";
import { StoredMap } from "./journal.ts";

/** The claim that an action with this key wrote outputs with these fingerprints. */
export interface ActionRecord {
  readonly key: Digest;
  readonly outputs: readonly string[];
  /** The inputs that it turned out to read, if it said. */
  readonly read?: readonly string[] | undefined;
  /** Outputs that were left in a remote store. */
  readonly deferred?: readonly FileEntry[] | undefined;
  readonly durationMs: number;
  /** Absent for success. */
  readonly exitCode?: number | undefined;
}

/** At most this much finished work is forgotten if the process is killed. */
const FLUSH_MILLISECONDS = 250;

/** What an output base remembers of its builds. An open workspace keeps one. */
export class BuildRecords {
  /** By the path of the first output. */
  readonly actions: StoredMap<ActionRecord>;
  readonly digests: StoredMap<KnownDigest>;
  readonly facts: FactArchive;
  #timer: NodeJS.Timeout | undefined;

  constructor(directory: string) {
    this.actions = new StoredMap(`${directory}/actions`);
    this.digests = new StoredMap(`${directory}/digests`);
    this.facts = new FactArchive(`${directory}/facts`);
  }

  /** Call it with the lock held, and `close` before releasing that. */
  open(): void {
    const stores = [this.facts, this.digests, this.actions];
    for (const store of stores) store.open();
    this.#timer = setInterval(() => {
      for (const store of stores) store.flush();
    }, FLUSH_MILLISECONDS);
  }

  close(): void {
    clearInterval(this.#timer);
    this.facts.close(() => Array.from(this.actions.values(), ({ key }) => key));
    this.digests.close();
    this.actions.close();
  }
}
