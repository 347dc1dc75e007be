import {
  chmodSync,
  copyFileSync,
  readdirSync,
  readlinkSync,
  renameSync,
  type Stats,
  statSync,
  utimesSync,
} from "node:fs";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Digest } from "../files/digest.ts";
import { hasCoarseClock, isSettled, metadataOf } from "../files/disk.ts";
import { ensureDirectory, statusOf, temporaryName } from "../files/disk-operations.ts";
import { isOutputLink } from "../files/observation.ts";
import { digestFile, digestFileInTurns } from "./file-digest.ts";
import { directoryOf, type FileEntry, type FileState, fingerprintOf, type RegularFile } from "./file-state.ts";
import type { StoredMap } from "./record/journal.ts";
import { LINK_MARK, linkText, type Sighting } from "./record/sighting.ts";

/** The digest of a file, good for as long as its metadata is the same. */
export type KnownDigest = readonly [metadata: string, digest: Digest];
type KnownDigests = Pick<StoredMap<KnownDigest>, "get" | "set">;

/** Bazel's mode for outputs. Rules rely on every output being executable. */
const OUTPUT_MODE = 0o555;
const BACKDATE_MILLISECONDS = 30;

/** Reads the states of files for one build, and remembers how each looked. Paths are absolute. */
export class FileReader {
  readonly #known: KnownDigests;
  readonly #seen = new Map<string, string>();
  /** Paths that could change again without their metadata showing it. */
  readonly #unsettled = new Set<string>();
  #movements = 0;

  constructor(known: KnownDigests) {
    this.#known = known;
  }

  /** What a path leads to. */
  read(path: string): FileState | undefined {
    const stats = this.look(path);
    if (!stats) return undefined;
    if (stats.isFile()) return this.#file(path, stats);
    if (stats.isDirectory()) return directoryOf(this.#members(path, "", [stats], []));
    throw new BuildError("io", `${path} is neither a regular file nor a directory`);
  }

  /** The link at a path, if there is one. */
  readLink(path: string): FileState | undefined {
    const target = linkText(path);
    this.#seen.set(path, LINK_MARK + (target ?? ""));
    return target === undefined ? undefined : { type: "symlink", target };
  }

  /** Notes a path's metadata without reading it. */
  look(path: string): Stats | undefined {
    const stats = statusOf(path);
    const metadata = stats ? metadataOf(stats) : "";
    const earlier = this.#seen.get(path);
    if (earlier === undefined) {
      this.#seen.set(path, metadata);
      if (stats && !isSettled(stats) && this.#known.get(path)?.[0] !== metadata) this.#unsettled.add(path);
    } else if (earlier !== metadata && !(stats && isSealed(stats))) {
      // An action that hard-links to an output changes its metadata, so there the contents alone decide.
      this.#movements++;
    }
    return stats;
  }

  /** Whether a path is as it was first read, and has not been otherwise in between. */
  isUnchanged(path: string, state: FileState): boolean {
    const before = this.#movements;
    const current = state.type === "symlink" ? this.readLink(path) : this.read(path);
    if (fingerprintOf(current) !== fingerprintOf(state)) this.#movements++;
    return this.#movements === before;
  }

  /** Takes in what an action has just written: makes its files read-only, and learns their digests. */
  async seal(path: string): Promise<FileState | undefined> {
    const sealed = await this.#seal(path);
    return sealed ?? this.read(path);
  }

  /** Notes that this build rests on more than files, so that they cannot prove the next one needless. */
  distrust(): void {
    this.#movements++;
  }

  /** How everything looked, if finding it so again would prove that nothing changed. */
  sightings(): Sighting[] | undefined {
    return this.#movements > 0 || this.#unsettled.size > 0 ? undefined : [...this.#seen];
  }

  #file(path: string, stats: Stats): RegularFile {
    const metadata = metadataOf(stats);
    const known = this.#known.get(path);
    if (known?.[0] === metadata) return regularFile(known[1], stats);
    const isTrusted = isSettled(stats);
    const digest = digestFile(path, stats.size);
    if (isTrusted) this.#known.set(path, [metadata, digest]);
    return regularFile(digest, stats);
  }

  /** A link that leads nowhere, or back to a directory being walked, counts by its text. */
  #members(directory: string, prefix: string, ancestors: readonly Stats[], members: FileEntry[]): FileEntry[] {
    const count = members.length;
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      const { name } = entry;
      if (entry.isSymbolicLink() && isOutputLink(directory, { name, type: "symlink" })) continue;
      const absolute = `${directory}/${name}`;
      const path = prefix + name;
      const stats = this.look(absolute);
      if (stats?.isFile()) members.push({ path, state: this.#file(absolute, stats) });
      else if (stats?.isDirectory() && !ancestors.some(({ ino, dev }) => ino === stats.ino && dev === stats.dev)) {
        this.#members(absolute, `${path}/`, [...ancestors, stats], members);
      } else if (entry.isSymbolicLink()) {
        members.push({ path, state: { type: "symlink", target: readlinkSync(absolute) } });
      }
    }
    if (members.length === count && prefix !== "") members.push({ path: prefix.slice(0, -1), state: directoryOf([]) });
    return members;
  }

  async #seal(path: string): Promise<RegularFile | undefined> {
    this.#seen.delete(path);
    this.#unsettled.delete(path);
    const written = statusOf(path, false);
    if (written?.isDirectory()) {
      ensureDirectory(path);
      for (const name of readdirSync(path)) await this.#seal(`${path}/${name}`);
    } else if (written?.isSymbolicLink() && statusOf(path)?.isDirectory()) {
      for (const seen of this.#seen.keys()) if (seen.startsWith(`${path}/`)) this.#seen.delete(seen);
    }
    if (!written?.isFile()) return undefined;
    if (written.nlink > 1) {
      // The inode may be that of a source, whose mode is not ours to change.
      const copy = temporaryName(path);
      copyFileSync(path, copy);
      renameSync(copy, path);
    }
    chmodSync(path, OUTPUT_MODE);
    // With its time in the past, even a write within this tick of the clock shows in its metadata.
    const past = Date.now() - BACKDATE_MILLISECONDS;
    if (written.mtimeMs > past || written.nlink > 1) utimesSync(path, past / 1000, past / 1000);
    const stats = statSync(path);
    const digest = await digestFileInTurns(path, stats.size);
    const metadata = metadataOf(stats);
    this.#seen.set(path, metadata);
    if (hasCoarseClock(stats)) this.#unsettled.add(path);
    else this.#known.set(path, [metadata, digest]);
    return regularFile(digest, stats);
  }
}

function isSealed(stats: Stats): boolean {
  return stats.isFile() && (stats.mode & 0o777) === OUTPUT_MODE;
}

function regularFile(digest: Digest, { size, mode }: Stats): RegularFile {
  return { type: "file", digest, size, executable: (mode & 0o100) !== 0 };
}
