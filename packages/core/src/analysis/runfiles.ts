import { Depset, depset } from "../depset/depset.ts";
import type { Artifact } from "./artifact.ts";

/** A file that appears in runfiles at a path of the rule's choosing. Fields have Starlark's names. */
export interface SymlinkEntry {
  readonly path: string;
  readonly target_file: Artifact;
}

/** The parts of a `Runfiles`. */
export interface RunfilesParts {
  /** Each appears at its short path. */
  readonly files?: Depset<Artifact> | undefined;
  /** Paths are relative to the main repository's directory. */
  readonly symlinks?: Depset<SymlinkEntry> | undefined;
  /** Paths are relative to the top of the tree. */
  readonly rootSymlinks?: Depset<SymlinkEntry> | undefined;
  /** Paths of empty files, relative to the main repository's directory. */
  readonly emptyFiles?: Depset<string> | undefined;
}

/** The files that a program needs beside it when it runs. Immutable, and cheap to merge. */
export class Runfiles {
  static readonly empty: Runfiles = new Runfiles({});

  readonly files: Depset<Artifact>;
  readonly symlinks: Depset<SymlinkEntry>;
  readonly rootSymlinks: Depset<SymlinkEntry>;
  readonly emptyFiles: Depset<string>;

  constructor({ files, symlinks, rootSymlinks, emptyFiles }: RunfilesParts) {
    // The default order merges with any other.
    this.files = files ? depset([], { transitive: [files] }) : Depset.empty;
    this.symlinks = symlinks ?? Depset.empty;
    this.rootSymlinks = rootSymlinks ?? Depset.empty;
    this.emptyFiles = emptyFiles ?? Depset.empty;
  }

  static of(files: readonly Artifact[] | Depset<Artifact>): Runfiles {
    const set = files instanceof Depset ? files : depset(files);
    return set.isEmpty ? Runfiles.empty : new Runfiles({ files: set });
  }

  static merge(all: readonly Runfiles[]): Runfiles {
    if (all.every((part) => part === Runfiles.empty)) return Runfiles.empty;
    const filled = all.filter((part) => !part.isEmpty);
    const parts = filled.length < 2 ? filled : [...new Set(filled)];
    if (parts.length < 2) return parts[0] ?? Runfiles.empty;
    const union = <T>(pick: (part: Runfiles) => Depset<T>): Depset<T> => depset([], { transitive: parts.map(pick) });
    return new Runfiles({
      files: union((part) => part.files),
      symlinks: union((part) => part.symlinks),
      rootSymlinks: union((part) => part.rootSymlinks),
      emptyFiles: union((part) => part.emptyFiles),
    });
  }

  get isEmpty(): boolean {
    return this.files.isEmpty && this.symlinks.isEmpty && this.rootSymlinks.isEmpty && this.emptyFiles.isEmpty;
  }

  /** Every artifact that the tree links to. */
  artifacts(): Depset<Artifact> {
    const linked = [...this.symlinks.toArray(), ...this.rootSymlinks.toArray()].map((entry) => entry.target_file);
    return depset(linked, { transitive: [this.files] });
  }

  /** The tree's contents by path from its top, with `null` for an empty file. Of two at one path, the later stands. */
  entries(workspaceName: string, legacyExternal = false): Map<string, Artifact | null> {
    const entries = new Map<string, Artifact | null>();
    for (const path of this.emptyFiles.toArray()) entries.set(runfilesPath(workspaceName, path), null);
    for (const { path, target_file } of this.symlinks.toArray())
      entries.set(runfilesPath(workspaceName, path), target_file);
    for (const file of this.files.toArray()) entries.set(runfilesPath(workspaceName, file.shortPath), file);
    for (const [path, file] of legacyExternal ? [...entries] : []) {
      const legacy = `${workspaceName}/external/${path}`;
      if (!path.startsWith(`${workspaceName}/`) && !entries.has(legacy)) entries.set(legacy, file);
    }
    for (const { path, target_file } of this.rootSymlinks.toArray()) entries.set(path, target_file);
    return entries;
  }
}

/** The path from the top of a runfiles tree, given a short path. */
export function runfilesPath(workspaceName: string, shortPath: string): string {
  return shortPath.startsWith("../") ? shortPath.slice(3) : `${workspaceName}/${shortPath}`;
}
