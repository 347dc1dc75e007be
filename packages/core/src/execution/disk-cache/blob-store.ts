import { constants, mkdirSync, readdirSync, renameSync, utimesSync } from "node:fs";
import { chmod, copyFile } from "node:fs/promises";
import { dirname } from "node:path";
import { isSystemError } from "../../diagnostic/diagnostic.ts";
import type { Digest } from "../../files/digest.ts";
import { remove, statusOf, temporaryName, unlessRefused } from "../../files/disk-operations.ts";
import { TimeSlice } from "../../graph/time-slice.ts";
import { digestFileInTurns } from "../file-digest.ts";

export interface Blob {
  readonly digest: Digest;
  readonly size: number;
}

/** Files under their digests. They are copied in and out, never linked, and nothing is believed unhashed. */
export class BlobStore {
  readonly #directory: string;

  constructor(directory: string) {
    this.#directory = directory;
  }

  /** Copies a blob out, and says whether it was there and whole. */
  async copyTo(blob: Blob, destination: string): Promise<boolean> {
    const path = shardedPath(this.#directory, blob.digest);
    if (statusOf(path)?.size !== blob.size || !(await copyVerified(path, destination, blob))) return false;
    markUsed(path);
    return true;
  }

  /** Copies a file in, over any damaged copy, and says whether it had the expected contents. */
  async add(source: string, blob: Blob): Promise<boolean> {
    const path = shardedPath(this.#directory, blob.digest);
    const temporary = temporaryName(path);
    mkdirSync(dirname(path), { recursive: true });
    try {
      if (!(await copyVerified(source, temporary, blob))) return false;
      await chmod(temporary, 0o644);
      renameSync(temporary, path);
      return true;
    } finally {
      remove(temporary);
    }
  }
}

export function shardedPath(directory: string, digest: Digest): string {
  return `${directory}/${digest.slice(0, 2)}/${digest}`;
}

/** Puts a file last in line for eviction. A read-only cache is still of use. */
export function markUsed(path: string): void {
  const now = new Date();
  unlessRefused(() => utimesSync(path, now, now));
}

/** If the sharded directories hold more than `limit` bytes, cuts them to `goal`, least recently used first. Returns what is left. */
export async function evict(directories: readonly string[], limit: number, goal: number): Promise<number> {
  const slice = new TimeSlice();
  const list = (directory: string): string[] =>
    (unlessRefused(() => readdirSync(directory)) ?? []).map((name) => `${directory}/${name}`);
  const files: { readonly path: string; readonly size: number; readonly used: number }[] = [];
  for (const shard of directories.flatMap(list)) {
    for (const path of list(shard)) {
      const stats = statusOf(path, false);
      if (stats?.isFile()) files.push({ path, size: stats.size, used: stats.mtimeMs });
    }
    if (slice.isOver) await slice.next();
  }
  let total = files.reduce((sum, { size }) => sum + size, 0);
  if (total <= limit) return total;
  for (const { path, size } of files.sort((left, right) => left.used - right.used)) {
    if (total <= goal) break;
    unlessRefused(() => remove(path));
    total -= size;
    if (slice.isOver) await slice.next();
  }
  return total;
}

async function copyVerified(source: string, destination: string, { digest, size }: Blob): Promise<boolean> {
  try {
    await copyFile(source, destination, constants.COPYFILE_FICLONE);
  } catch (error) {
    // Another process may have evicted it.
    if (isSystemError(error) && error.code === "ENOENT") return false;
    throw error;
  }
  return (await digestFileInTurns(destination, size)) === digest;
}
