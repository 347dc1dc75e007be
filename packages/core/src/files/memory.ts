import { dirname, resolve } from "node:path";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { DirectoryEntry, FileStatus, FileSystem, PathWatch } from "./file-system.ts";

/** Files held in memory, alone or laid over another file system. Edits show at a workspace's next call. */
export interface MemoryFileSystem extends FileSystem {
  write(path: string, contents: string | Uint8Array): void;
  /** Drops a file from memory, which uncovers the one beneath it, if any. */
  delete(path: string): void;
}

/** A file system of the given files, keyed by absolute path. Directories exist where files do. */
export function memoryFileSystem(files: Readonly<Record<string, string | Uint8Array>> = {}): MemoryFileSystem {
  const system = new Layer(undefined);
  for (const [path, contents] of Object.entries(files)) system.write(path, contents);
  return system;
}

/** A file system in which what is written, such as an editor's unsaved buffers, hides the same paths of `base`. */
export function overlayFileSystem(base: FileSystem): MemoryFileSystem {
  return new Layer(base);
}

class Layer implements MemoryFileSystem {
  readonly #base: FileSystem | undefined;
  readonly #files = new Map<string, { readonly bytes: Uint8Array; readonly stamp: string }>();
  readonly #reporters = new Set<(path: string) => void>();
  /** Directory contents, derived from the files on demand. */
  #directories: Map<string, Map<string, DirectoryEntry>> | undefined;

  constructor(base: FileSystem | undefined) {
    this.#base = base;
  }

  write(path: string, contents: string | Uint8Array): void {
    const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : Uint8Array.from(contents);
    if (!this.#files.has(resolve(path))) this.#directories = undefined;
    this.#files.set(resolve(path), { bytes, stamp: crypto.randomUUID() });
    this.#report(resolve(path));
  }

  delete(path: string): void {
    if (this.#files.delete(resolve(path))) this.#directories = undefined;
    this.#report(resolve(path));
  }

  watch(report: (path: string) => void): PathWatch {
    const base = this.#base;
    const beneath = base?.watch?.(report);
    this.#reporters.add(report);
    return {
      add: (path) => beneath?.add(path) ?? base === undefined,
      flush: async () => beneath?.flush(),
      close: () => {
        this.#reporters.delete(report);
        beneath?.close();
      },
    };
  }

  status(path: string): FileStatus {
    const file = this.#files.get(path);
    if (file) return { type: "file", size: file.bytes.length, stamp: file.stamp };
    if (this.#entries(path)) return { type: "directory", size: 0 };
    return this.#base?.status(path) ?? { type: "missing", size: 0 };
  }

  read(path: string): Uint8Array {
    const bytes = this.#files.get(path)?.bytes ?? this.#base?.read(path);
    if (!bytes) throw new BuildError("io", `no such file: ${path}`);
    return bytes;
  }

  list(path: string): readonly DirectoryEntry[] {
    const own = this.#entries(path);
    const beneath = this.#base?.status(path).type === "directory" ? this.#base.list(path) : [];
    return own ? [...beneath.filter(({ name }) => !own.has(name)), ...own.values()] : beneath;
  }

  realPath(path: string): string {
    return this.#base && this.#base.status(path).type !== "missing" ? this.#base.realPath(path) : path;
  }

  /** The directories above a file come and go with it. */
  #report(path: string): void {
    for (const report of this.#reporters) report(path);
    if (path !== "/") this.#report(dirname(path));
  }

  #entries(directory: string): ReadonlyMap<string, DirectoryEntry> | undefined {
    if (!this.#directories) {
      this.#directories = new Map();
      for (const path of this.#files.keys()) {
        const names = path.split("/");
        for (let depth = 1; depth < names.length; depth++) {
          const parent = names.slice(0, depth).join("/") || "/";
          const name = names[depth] as string;
          const entries = this.#directories.get(parent) ?? new Map<string, DirectoryEntry>();
          entries.set(name, { name, type: depth === names.length - 1 ? "file" : "directory" });
          this.#directories.set(parent, entries);
        }
      }
    }
    return this.#directories.get(directory);
  }
}
