import type { Artifact } from "../analysis/artifact.ts";
import { Depset } from "../depset/depset.ts";
import { foldDepset } from "../depset/fold.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { type ExecutionRoot, isOutputPath } from "./execution-root.ts";
import type { SpawnOutput } from "./executor.ts";
import type { FileReader } from "./file-reader.ts";
import { enclosing, type FileEntry, type FileState, leavesOf } from "./file-state.ts";
import { linkText } from "./record/sighting.ts";

/** The state of every input and output, as one build has it. A source is read once, when it is first needed. */
export class BuildFiles {
  readonly root: ExecutionRoot;
  readonly reader: FileReader;
  readonly #entries = new Map<string, FileEntry>();
  readonly #sets = new Map<Depset<Artifact>, Depset<FileEntry>>();
  readonly #outlines = new Map<Depset<Artifact>, Depset<Artifact | FileEntry>>();
  readonly #members = new Map<FileEntry, Map<string, FileEntry>>();
  /** Sources that were looked for, found or not. */
  readonly #sought = new Set<string>();
  readonly #runfilesTrees = new Set<string>();

  constructor(root: ExecutionRoot, reader: FileReader) {
    this.root = root;
    this.reader = reader;
  }

  /** Announces an output that is up to date. */
  publish(entry: FileEntry, isRunfiles = false): void {
    this.#entries.set(entry.path, entry);
    if (isRunfiles) this.#runfilesTrees.add(entry.path);
  }

  /** A source, a file of the host, or an output that has been published. */
  find(path: string): FileEntry | undefined {
    let entry = this.#entries.get(path);
    if (entry) return entry;
    if (isOutputPath(path)) return this.#member(path);
    this.#sought.add(path);
    const state = this.reader.read(this.root.locate(path));
    entry = state && { path, state };
    if (entry) this.#entries.set(path, entry);
    return entry;
  }

  require(file: Artifact): FileEntry {
    const entry = this.find(file.path);
    if (entry) return entry;
    const target = linkText(this.root.locate(file.path));
    const cause = target === undefined ? "" : `: it is a link to '${target}', which leads nowhere or round in a loop`;
    throw new BuildError("missing-input", `missing input file '${file.isSource ? file.owner : file.path}'${cause}`);
  }

  /** A set of files that are ready, with their states, nested as it is. */
  resolve(files: Depset<Artifact>): Depset<FileEntry> {
    return mapNested(files, this.#sets, (file) => this.require(file));
  }

  /** A set nested as `resolve` would nest it, though only its sources need be there yet. */
  outline(files: Depset<Artifact>): Depset<Artifact | FileEntry> {
    return mapNested(files, this.#outlines, (file) => (file.isSource ? this.require(file) : file));
  }

  /** The files in a built directory, for `Args`. */
  readonly expand = (directory: Artifact): readonly Artifact[] => {
    const state = this.#entries.get(directory.path)?.state;
    if (state?.type !== "directory") {
      throw new BuildError(
        "invalid-args",
        `the directory '${directory.shortPath}' is not an input, so it cannot be expanded`,
      );
    }
    return state.entries.filter((member) => member.state.type !== "directory").map(({ path }) => directory.child(path));
  };

  /** What is at an output's path now. */
  readOutput({ path, kind }: SpawnOutput): FileState | undefined {
    const absolute = this.root.locate(path);
    return kind === "symlink" ? this.reader.readLink(absolute) : this.reader.read(absolute);
  }

  /** The files on which an input's contents rest: itself, or what a runfiles tree links to. */
  origins(input: FileEntry): readonly FileEntry[] {
    if (!this.#runfilesTrees.has(input.path)) return [input];
    return leavesOf(input).flatMap(({ origin, state }) => (origin ? [{ path: origin, state }] : []));
  }

  /** The source files that have been looked for, by absolute path, each as it was found. */
  sources(): Map<string, FileState | undefined> {
    return new Map(Array.from(this.#sought, (path) => [this.root.locate(path), this.#entries.get(path)?.state]));
  }

  #member(path: string): FileEntry | undefined {
    const directory = enclosing(this.#entries, path);
    if (!directory) return undefined;
    const members = this.#members.get(directory) ?? new Map(leavesOf(directory).map((leaf) => [leaf.path, leaf]));
    this.#members.set(directory, members);
    return members.get(path);
  }
}

function mapNested<T>(
  files: Depset<Artifact>,
  memo: Map<Depset<Artifact>, Depset<T>>,
  convert: (file: Artifact) => T,
): Depset<T> {
  return foldDepset(files, memo, (node, children) => Depset.merge("default", node.direct.map(convert), children));
}
