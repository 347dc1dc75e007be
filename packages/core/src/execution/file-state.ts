import { type Digest, sha256 } from "../files/digest.ts";

/** The contents of a regular file. Links that lead to it have been followed. */
export interface RegularFile {
  readonly type: "file";
  readonly digest: Digest;
  readonly size: number;
  readonly executable: boolean;
}

/** A link whose text is its content. */
export interface SymbolicLink {
  readonly type: "symlink";
  readonly target: string;
}

/** A source directory, a built directory or a runfiles tree. */
export interface Directory {
  readonly type: "directory";
  /** Covers every entry. */
  readonly digest: Digest;
  /** Everything beneath it at any depth, sorted by relative path. A directory is listed only if it is empty. */
  readonly entries: readonly FileEntry[];
}

/** What is at a path. */
export type FileState = RegularFile | SymbolicLink | Directory;

/** An input, an output, or a member of a directory. */
export interface FileEntry {
  /** Relative to the execution root, or for a member of a directory, to that directory. */
  readonly path: string;
  readonly state: FileState;
  /** Where the contents are, relative to the execution root, if not at `path`. Members of runfiles have one. */
  readonly origin?: string | undefined;
}

/** The state of a directory with these members, which may come in any order. */
export function directoryOf(entries: readonly FileEntry[]): Directory {
  const sorted = entries.toSorted((left, right) => (left.path < right.path ? -1 : 1));
  const digest = sha256(JSON.stringify(sorted.map(({ path, state }) => [path, fingerprintOf(state)])));
  return { type: "directory", digest, entries: sorted };
}

/** An entry as files, links and empty directories, each with its path from the execution root. */
export function leavesOf(entry: FileEntry): readonly FileEntry[] {
  const { path, state } = entry;
  if (state.type !== "directory" || state.entries.length === 0) return [entry];
  const prefix = path === "." ? "" : `${path}/`;
  return state.entries.map((member) => ({ ...member, path: prefix + member.path }));
}

/** The value for `path`, or else for the nearest directory above it that has one. */
export function enclosing<V>(values: ReadonlyMap<string, V>, path: string): V | undefined {
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1)) {
    const value = values.get(path.slice(0, end));
    if (value !== undefined) return value;
  }
  return undefined;
}

/** Text that is equal exactly when the states are. */
export function fingerprintOf(state: FileState | undefined): string {
  if (!state) return "missing";
  if (state.type === "symlink") return `link ${state.target}`;
  if (state.type === "directory") return `directory ${state.digest}`;
  return state.executable ? `${state.digest} executable` : state.digest;
}
