import {
  copyFileSync,
  createWriteStream,
  lstatSync,
  mkdirSync,
  readlinkSync,
  realpathSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { dirname, posix } from "node:path";
import { pipeline } from "node:stream/promises";
import type { ExtractRequest } from "@buildgraph/core";
import { refuse } from "../failure.ts";
import { liesIn } from "../lies-in.ts";

const MOST_LINK_HOPS = 40;

/** The directory that an archive is unpacked into. Nothing is written, and no link leads, outside it. */
export class Destination {
  readonly #root: string;
  readonly #prefix: string;
  readonly #rename: ExtractRequest["rename"];
  readonly #directories = new Set<string>();
  /** Made last, so that no entry is written through one. */
  readonly #links: { readonly name: string; readonly path: string; readonly target: string }[] = [];
  readonly #topNames = new Set<string>();
  #hasPrefix = false;

  constructor({ directory, stripPrefix = "", rename }: ExtractRequest) {
    mkdirSync(directory, { recursive: true });
    this.#root = realpathSync(directory);
    this.#prefix = segmentsOf(stripPrefix).join("/");
    this.#rename = rename;
  }

  directory(name: string): void {
    const path = this.#place(name);
    if (path) this.#makeDirectory(path, name);
  }

  /** Says whether the content was read; an entry outside the prefix is not. */
  async file(
    name: string,
    mode: number,
    modified: Date | undefined,
    open: () => Promise<AsyncIterable<Uint8Array>>,
  ): Promise<boolean> {
    const path = this.#place(name);
    if (!path || path === this.#root) return false;
    this.#clear(path, name);
    await pipeline(await open(), createWriteStream(path, { flags: "wx", mode: (mode & 0o777) | 0o600 }));
    // Makefiles in a release compare the times of its files.
    if (modified && modified.getTime() > 0) utimesSync(path, modified, modified);
    return true;
  }

  symbolicLink(name: string, target: string): void {
    const path = this.#place(name);
    if (path && path !== this.#root) this.#links.push({ name, path, target });
  }

  hardLink(name: string, target: string): void {
    const path = this.#place(name);
    if (!path) return;
    const source =
      this.#place(target) ?? refuse(`the entry '${name}' links to '${target}', outside the stripped prefix`);
    const link = this.#links.find((each) => each.path === source);
    if (link) this.#links.push({ name, path, target: link.target });
    if (link || source === path) return;
    if (!liesIn(realpathSync(source), this.#root)) leaves(`the link '${name}'`);
    this.#clear(path, name);
    copyFileSync(source, path);
  }

  finish(): void {
    if (this.#prefix && !this.#hasPrefix) {
      const names = [...this.#topNames].slice(0, 10).map((name) => `'${name}'`);
      refuse(
        `the prefix '${this.#prefix}' is not in the archive`,
        `at its top level it has ${names.join(", ") || "nothing"}`,
      );
    }
    for (const { name, path } of this.#links) this.#makeDirectory(dirname(path), name);
    for (const { name, path, target } of this.#links) {
      if (this.#directories.has(path)) refuse(`the entry '${name}' is both a link and a directory`);
      rmSync(path, { force: true });
      symlinkSync(target, path);
    }
    // Only with all of them in place can it be told where a chain of links ends.
    const stray = this.#links.find(({ path }) => !this.#staysInside(path));
    if (!stray) return;
    for (const { path } of this.#links) rmSync(path, { force: true });
    leaves(`the link '${stray.name}' to '${stray.target}'`);
  }

  /** Where an entry goes. Nowhere, if it is outside the prefix. */
  #place(name: string): string | undefined {
    const segments = segmentsOf(this.#rename?.get(name) ?? name);
    if (name.startsWith("/") || segments[0] === "..") leaves(`the entry '${name}'`);
    if (segments[0]) this.#topNames.add(segments[0]);
    const path = segments.join("/");
    if (this.#prefix && !`${path}/`.startsWith(`${this.#prefix}/`)) return undefined;
    this.#hasPrefix = true;
    return posix.join(this.#root, path.slice(this.#prefix.length));
  }

  #clear(path: string, name: string): void {
    this.#makeDirectory(dirname(path), name);
    rmSync(path, { force: true });
  }

  #makeDirectory(path: string, name: string): void {
    if (path === this.#root || this.#directories.has(path)) return;
    this.#makeDirectory(dirname(path), name);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats) mkdirSync(path);
    else if (stats.isSymbolicLink() && !liesIn(realpathSync(path), this.#root)) leaves(`the entry '${name}'`);
    this.#directories.add(path);
  }

  /** Follows a path as the system would, though its end need not exist. */
  #staysInside(path: string): boolean {
    const pending = segmentsOf(path.slice(this.#root.length));
    let here = this.#root;
    for (let hops = 0; pending.length > 0 && hops < MOST_LINK_HOPS; ) {
      here = posix.join(here, pending.shift() as string);
      if (!liesIn(here, this.#root)) return false;
      const target = linkTarget(here);
      if (target === undefined) continue;
      if (target.startsWith("/")) return false;
      hops++;
      here = dirname(here);
      pending.unshift(...target.split("/"));
    }
    // The system gives up on a chain this long too.
    return true;
  }
}

function linkTarget(path: string): string | undefined {
  try {
    return readlinkSync(path);
  } catch {
    return undefined;
  }
}

function segmentsOf(path: string): string[] {
  return posix
    .normalize(path)
    .split("/")
    .filter((segment) => segment !== "" && segment !== ".");
}

function leaves(what: string): never {
  return refuse(`${what} leads outside the directory that the archive is unpacked into`);
}
