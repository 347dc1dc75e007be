/** What a path leads to once links are followed. `loop` is a chain of links with no end. */
export type FileType = "file" | "directory" | "other" | "missing" | "loop";

/** What a file system knows of a path without reading it. */
export interface FileStatus {
  readonly type: FileType;
  readonly size: number;
  /** Differs whenever the contents may. Absent when that cannot be promised, so they are read again. */
  readonly stamp?: string | undefined;
  readonly isExecutable?: boolean | undefined;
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
  /** Starts to report paths that may have changed. Without it, a watched workspace polls. */
  watch?(report: (path: string) => void): PathWatch;
}

/** Reports changes to chosen paths of a file system. It may report too much, but never too little. */
export interface PathWatch {
  /**
   * Asks for a report when a path's type, contents or entries next change. Says whether that can be promised;
   * if not, the path is polled.
   */
  add(path: string): boolean;
  /** Resolves once every change made before the call has been reported. */
  flush(): Promise<void>;
  close(): void;
}

/** Whether an absolute path is a directory, or lies beneath it. */
export function isWithin(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory === "/" ? directory : `${directory}/`);
}
