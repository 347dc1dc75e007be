/** What a path leads to once links are followed. `loop` is a chain of links with no end. */
export type FileType = "file" | "directory" | "other" | "missing" | "loop";

/** What a file system knows of a path without reading it. */
export interface FileStatus {
  readonly type: FileType;
  readonly size: number;
  /** Differs whenever the contents may. Absent when that cannot be promised, so they are read again. */
  readonly stamp?: string | undefined;
}

/** One name in a directory. Links are not followed. */
export interface DirectoryEntry {
  readonly name: string;
  readonly type: "file" | "directory" | "symlink" | "other";
}

/**
 * Where loading and analysis read from. Paths are absolute. The calls are synchronous because Starlark's
 * `glob` is, and because a cached `stat` is quicker than the trip to a worker thread.
 */
export interface FileSystem {
  status(path: string): FileStatus;
  read(path: string): Uint8Array;
  list(path: string): readonly DirectoryEntry[];
  /** The path with every link resolved. */
  realPath(path: string): string;
}
