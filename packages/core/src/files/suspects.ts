import type { FileSystem, PathWatch } from "./file-system.ts";

/** Keeps track, for one reader, of which subjects may have changed since it last looked. */
export class Suspects {
  readonly #watch: PathWatch | undefined;
  readonly #known = new Set<string>();
  readonly #reported = new Set<string>();
  /** Subjects whose changes nothing reports, such as variables, and paths through links. */
  readonly #unwatched = new Set<string>();
  #isClosed = false;

  constructor(fileSystem: FileSystem, onReport: () => void) {
    this.#watch = fileSystem.watch?.((path) => {
      if (!this.#known.has(path)) return;
      this.#reported.add(path);
      onReport();
    });
  }

  /** Starts to watch a subject. A change from now on is not missed. */
  add(subject: string): void {
    this.#known.add(subject);
    if (subject.startsWith("/") && this.#watch?.add(subject)) this.#unwatched.delete(subject);
    else this.#unwatched.add(subject);
  }

  /** Has subjects looked at again, because they were read before they were watched. */
  suspect(subjects: Iterable<string> = this.#known): void {
    for (const subject of subjects) {
      this.#known.add(subject);
      this.#reported.add(subject);
    }
  }

  /** Every subject that may have changed before this call, and since the one before. */
  async take(): Promise<string[]> {
    await this.#watch?.flush();
    if (this.#isClosed) return [...this.#known];
    const reported = [...this.#reported];
    this.#reported.clear();
    for (const subject of reported) this.add(subject);
    return [...new Set([...reported, ...this.#unwatched])];
  }

  close(): void {
    this.#isClosed = true;
    this.#watch?.close();
  }
}
