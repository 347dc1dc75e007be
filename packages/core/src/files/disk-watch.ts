/**
 * Watches paths through the directories above them, so that it outlasts a file's replacement or a folder's renaming.
 * Each directory on the way costs one kernel watch. An event in one stands for the whole tree under that name,
 * whose paths are reported and forgotten, to be added again by whoever still cares.
 */
import { type FSWatcher, lstatSync, statfsSync, watch } from "node:fs";
import { basename, dirname } from "node:path";
import type { PathWatch } from "./file-system.ts";

/** File systems of which the kernel sees every change: ext, XFS, Btrfs, tmpfs, overlay, ZFS, F2FS and bcachefs. */
const LOCAL_FILE_SYSTEMS = new Set([
  0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630, 0x2fc12fc1, 0xf2f52010, 0xca451a4e,
]);
/** The kernel's queue holds 16,384 events by default, and Node does not say when it overflows. */
const FLOOD = 4096;

interface Entry {
  readonly path: string;
  /** `opaque` may change with no event here: a link, a file with other names, or what cannot be watched. */
  readonly type: "directory" | "leaf" | "opaque";
  children?: Map<string, Entry>;
  watcher?: FSWatcher;
}

export class DiskWatch implements PathWatch {
  readonly #report: (path: string) => void;
  #top: Entry | undefined;
  /** Events since the queue was last known to be empty. */
  #burst = 0;

  constructor(report: (path: string) => void) {
    this.#report = report;
  }

  add(path: string): boolean {
    // Elsewhere than on Linux events come late, so a call could not count on them.
    if (process.platform !== "linux" || /\/\.\.?(\/|$)|\/\/|.\/$/.test(path)) return false;
    return this.#entry(path).type !== "opaque";
  }

  /** The kernel queues an event before the write returns, and two turns of the loop are sure to have a poll between. */
  async flush(): Promise<void> {
    for (let turn = 0; turn < 2; turn++) await new Promise((resolve) => setImmediate(resolve));
  }

  close(): void {
    if (this.#top) for (const { watcher } of subtree(this.#top)) watcher?.close();
    this.#top = undefined;
  }

  #entry(path: string): Entry {
    if (path === "/") {
      this.#top ??= this.#inspect(path);
      return this.#top;
    }
    const parent = this.#entry(dirname(path));
    parent.children ??= new Map();
    const name = basename(path);
    const entry =
      parent.children.get(name) ?? (parent.type === "directory" ? this.#inspect(path) : { path, type: parent.type });
    parent.children.set(name, entry);
    return entry;
  }

  #inspect(path: string): Entry {
    try {
      const stats = lstatSync(path, { throwIfNoEntry: false });
      if (!stats?.isDirectory())
        return { path, type: stats && (stats.isSymbolicLink() || stats.nlink > 1) ? "opaque" : "leaf" };
      if (!LOCAL_FILE_SYSTEMS.has(statfsSync(path).type)) return { path, type: "opaque" };
      const entry: Entry = { path, type: "directory" };
      entry.watcher = watch(path, { persistent: false }, (_, name) => this.#changed(entry, name));
      entry.watcher.on("error", () => this.#forgetAll());
      return entry;
    } catch {
      // Out of watches, or not allowed in.
      return { path, type: "opaque" };
    }
  }

  #changed(directory: Entry, name: string | null): void {
    this.#count();
    this.#report(directory.path);
    const child = directory.children?.get(name ?? "");
    directory.children?.delete(name ?? "");
    if (child) this.#forget(child);
    if (name === null || this.#burst >= FLOOD) this.#forgetAll();
  }

  #count(): void {
    if (this.#burst++ > 0) return;
    setImmediate(() => {
      this.#burst = 0;
    }).unref();
  }

  #forgetAll(): void {
    const top = this.#top;
    this.#top = undefined;
    if (top) this.#forget(top);
  }

  #forget(top: Entry): void {
    for (const { path, watcher } of subtree(top)) {
      // Closing a watch queues an event too.
      if (watcher) this.#count();
      watcher?.close();
      this.#report(path);
    }
  }
}

function subtree(top: Entry): Entry[] {
  const entries = [top];
  for (const { children } of entries) for (const child of children?.values() ?? []) entries.push(child);
  return entries;
}
