import { type Dirent, readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { isSystemError } from "../diagnostic/diagnostic.ts";
import { DiskWatch } from "./disk-watch.ts";
import type { DirectoryEntry, FileStatus, FileSystem } from "./file-system.ts";

/** Longer than a tick of the kernel's file clock. */
const FINE_TICK_MILLISECONDS = 25;
/** The tick of file systems that keep whole seconds. */
const COARSE_TICK_MILLISECONDS = 2000;

/** The machine's own file system. */
export function diskFileSystem(): FileSystem {
  return {
    status,
    read: (path) => readFileSync(path),
    list: (path) => readdirSync(path, { withFileTypes: true }).map(toEntry),
    realPath: (path) => realpathSync.native(path),
    watch: (report) => new DiskWatch(report),
  };
}

/**
 * The metadata that spares a re-read. A file changed within the present clock tick could change again
 * and keep all of it, so such a file has no stamp.
 */
function stampOf(stats: Stats): string | undefined {
  return isSettled(stats) ? metadataOf(stats) : undefined;
}

export function metadataOf({ size, mtimeMs, ctimeMs, ino, mode }: Stats): string {
  return `${size}:${mtimeMs}:${ctimeMs}:${ino}:${mode}`;
}

/** Whether the clock has ticked since the file last changed. */
export function isSettled(stats: Stats): boolean {
  return Date.now() - stats.ctimeMs >= (hasCoarseClock(stats) ? COARSE_TICK_MILLISECONDS : FINE_TICK_MILLISECONDS);
}

export function hasCoarseClock({ ctimeMs }: Stats): boolean {
  return ctimeMs % 1000 === 0;
}

function status(path: string): FileStatus {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return { type: "missing", size: 0 };
    const type = stats.isFile() ? "file" : stats.isDirectory() ? "directory" : "other";
    return { type, size: stats.size, stamp: stampOf(stats), isExecutable: (stats.mode & 0o100) !== 0 };
  } catch (error) {
    const code = isSystemError(error) ? error.code : undefined;
    if (code === "ELOOP") return { type: "loop", size: 0 };
    if (code === "ENOTDIR" || code === "ENAMETOOLONG") return { type: "missing", size: 0 };
    throw error;
  }
}

function toEntry(entry: Dirent): DirectoryEntry {
  if (entry.isSymbolicLink()) return { name: entry.name, type: "symlink" };
  return { name: entry.name, type: entry.isFile() ? "file" : entry.isDirectory() ? "directory" : "other" };
}
