/**
 * A repository is fetched in `external/NAME`, as Bazel's are. Loading reads it through a link whose name is new with
 * each fetch, because what has been observed of a path is trusted until the next call, and a fetch happens within one.
 * The marker beside that link is written last, and is what makes the fetch count.
 */
import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { remove, statusOf, unlessRefused, writeAtomically } from "../../files/disk-operations.ts";
import type { FetchInput } from "./inputs.ts";

const FORMAT = 1;
const MARKER = ".marker";

/** A finished fetch. */
export interface Marker {
  /** Covers the rule, its code and its attributes. */
  readonly key: string;
  readonly inputs: readonly FetchInput[];
}

export interface StoredRepository extends Marker {
  /** The link to read the repository through. */
  readonly view: string;
  readonly markerFile: string;
}

/** The place of one repository in an output base. */
export class RepositoryStore {
  readonly directory: string;
  readonly lock: string;
  readonly #name: string;
  readonly #records: string;

  constructor(outputBase: string, name: string) {
    this.#name = name;
    this.directory = `${outputBase}/external/${name}`;
    // No repository's name starts with this character.
    this.#records = `${outputBase}/external/@${name}`;
    this.lock = `${this.#records}/lock`;
  }

  /** The last fetch, if it finished and is still there. */
  current(): StoredRepository | undefined {
    const markerFile = this.#entries().find((path) => path.endsWith(MARKER));
    const view = markerFile?.slice(0, -MARKER.length);
    if (!markerFile || !view || !statusOf(view)?.isDirectory()) return undefined;
    try {
      const { format, key, inputs } = JSON.parse(readFileSync(markerFile, "utf8"));
      return format === FORMAT && inputs.every(Array.isArray) ? { key, inputs, view, markerFile } : undefined;
    } catch {
      // A damaged marker is none.
      return undefined;
    }
  }

  /** Has `fill` make the directory anew. If it fails, the last fetch is put back. The caller holds the lock. */
  async replace(fill: () => Promise<Marker>): Promise<StoredRepository> {
    const previous = this.current();
    const aside = `${this.#records}/previous`;
    this.forget();
    remove(aside);
    if (statusOf(this.directory, false)) renameSync(this.directory, aside);
    mkdirSync(this.directory);
    try {
      const marker = await fill();
      for (const path of this.#entries()) if (path !== this.lock && path !== aside) remove(path);
      const view = `${this.#records}/${randomBytes(6).toString("hex")}`;
      symlinkSync(`../${this.#name}`, view);
      return this.#publish({ ...marker, view, markerFile: view + MARKER });
    } catch (error) {
      remove(this.directory);
      if (previous && statusOf(previous.view, false)) {
        renameSync(aside, this.directory);
        this.#publish(previous);
      }
      throw error;
    } finally {
      remove(aside);
    }
  }

  /** Makes the next call that needs the repository fetch it again. */
  forget(): void {
    for (const path of this.#entries()) if (path.endsWith(MARKER)) remove(path);
  }

  #publish(stored: StoredRepository): StoredRepository {
    writeAtomically(stored.markerFile, JSON.stringify({ format: FORMAT, key: stored.key, inputs: stored.inputs }));
    return stored;
  }

  #entries(): string[] {
    return (unlessRefused(() => readdirSync(this.#records)) ?? []).map((name) => `${this.#records}/${name}`);
  }
}
