import { mkdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { asBuildError } from "../diagnostic/diagnostic.ts";
import type { BuildFiles } from "./build-files.ts";
import type { Download } from "./executor.ts";
import { directoryOf, enclosing, type FileEntry, type FileState, fingerprintOf, leavesOf } from "./file-state.ts";

/** Ends an attempt at a build, whose next attempt makes these outputs again. */
export class LostOutputs extends Error {
  /** The actions that made them, each by its first output. */
  readonly actions: readonly string[];

  constructor(message: string, actions: readonly string[]) {
    super(message);
    this.actions = actions;
  }
}

interface Deferred {
  readonly entry: FileEntry;
  readonly action: string;
  arrival?: Promise<void>;
}

/** Outputs that an executor has left in its store, to be fetched if something here needs them. */
export class DeferredOutputs {
  readonly #files: BuildFiles;
  readonly #download: (downloads: readonly Download[]) => Promise<void>;
  readonly #byPath = new Map<string, Deferred>();

  constructor(files: BuildFiles, download: (downloads: readonly Download[]) => Promise<void>) {
    this.#files = files;
    this.#download = download;
  }

  get isEmpty(): boolean {
    return this.#byPath.size === 0;
  }

  add(entry: FileEntry, action: string): void {
    this.#byPath.set(entry.path, { entry, action });
  }

  covers(path: string): boolean {
    return !this.isEmpty && enclosing(this.#byPath, path) !== undefined;
  }

  /** Makes sure that these files, and whatever they link to, are on disk. */
  async fetch(entries: readonly FileEntry[]): Promise<void> {
    if (this.isEmpty) return;
    const paths = entries.flatMap((entry) => this.#files.origins(entry)).map(({ path }) => path);
    const wanted = [...new Set(paths.flatMap((path) => enclosing(this.#byPath, path) ?? []))];
    const fresh = wanted.filter(({ arrival }) => !arrival);
    if (fresh.length > 0) {
      const arrival = this.#bring(fresh);
      for (const deferred of fresh) deferred.arrival = arrival;
    }
    await Promise.all(wanted.map(({ arrival }) => arrival));
  }

  /** Writes outputs to disk, whether or not they were deferred before. */
  async write(entries: readonly FileEntry[], actions: readonly string[]): Promise<void> {
    const { root } = this.#files;
    const downloads: Download[] = [];
    for (const entry of entries) {
      root.clear({ path: entry.path, kind: entry.state.type });
      const leaves = leavesOf(entry).map(({ path, state }) => ({ destination: root.locate(path), state }));
      // Directories come before links, so that nothing is ever written through a link.
      for (const { destination, state } of leaves) {
        mkdirSync(state.type === "directory" ? destination : dirname(destination), { recursive: true });
      }
      for (const { destination, state } of leaves) {
        if (state.type === "file") downloads.push({ destination, state });
        else if (state.type === "symlink") symlinkSync(state.target, destination);
      }
    }
    try {
      if (downloads.length > 0) await this.#download(downloads);
    } catch (error) {
      throw new LostOutputs(`cannot download ${entries[0]?.path}: ${asBuildError(error).message}`, actions);
    }
  }

  async #bring(outputs: readonly Deferred[]): Promise<void> {
    await this.write(
      outputs.map(({ entry }) => entry),
      outputs.map(({ action }) => action),
    );
    for (const { entry, action } of outputs) {
      const state = await this.#files.reader.seal(this.#files.root.locate(entry.path));
      if (fingerprintOf(state) !== fingerprintOf(entry.state)) {
        throw new LostOutputs(`the download of ${entry.path} does not match its digest`, [action]);
      }
      this.#byPath.delete(entry.path);
    }
  }
}

/** The state that an output will have once it is on disk. Nothing if it has links, since that depends on where they lead. */
export function sealedState(state: FileState): FileState | undefined {
  if (state.type === "file") return { ...state, executable: true };
  if (state.type === "symlink") return undefined;
  const members = state.entries.map(({ path, state }) => ({ path, state: sealedState(state) }));
  return members.every((member): member is FileEntry => member.state !== undefined) ? directoryOf(members) : undefined;
}
