import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { DirectoryEntry } from "./file-system.ts";
import type { Surroundings } from "./observation.ts";

/** A path in a commit. */
export interface GitEntry extends DirectoryEntry {
  readonly id: string;
  readonly size: number;
  readonly isExecutable: boolean;
  /** The working tree that holds its object: the repository's, or a submodule's. */
  readonly checkout: string;
  /** Git knows the file in the working tree to be the same. */
  readonly isCheckedOut: boolean;
}

const TYPES: Readonly<Record<string, DirectoryEntry["type"]>> = {
  "040000": "directory",
  "160000": "directory",
  "120000": "symlink",
};
/** Starting git costs more than reading a few megabytes, so neighbouring objects are read together. */
const READ_AHEAD_BYTES = 8 << 20;

/** The files of one commit, by the absolute paths that they would have if checked out. It writes nothing. */
export class GitTree {
  /** The top of the working tree. */
  readonly top: string;
  readonly entries = new Map<string, GitEntry>();
  readonly listings = new Map<string, GitEntry[]>();
  readonly #environment: Surroundings["environment"];
  readonly #changed: GitEntry[] = [];
  readonly #blobs = new Map<string, Uint8Array>();

  constructor(directory: string, revision: string, environment: Surroundings["environment"]) {
    // The variables of a git hook name one repository, which would be wrong for a submodule.
    this.#environment = { ...environment, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined };
    let commit: string;
    try {
      this.top = String(this.#git(directory, ["rev-parse", "--show-toplevel"])).replace(/\n$/, "");
      const id = String(this.#git(directory, ["rev-parse", "--verify", "--end-of-options", revision])).trim();
      commit = String(this.#git(directory, ["rev-parse", "--verify", `${id}^{commit}`])).trim();
    } catch (error) {
      throw new BuildError("invalid-revision", `cannot find the revision '${revision}': ${(error as Error).message}`, {
        hint: "name one commit of the workspace's git repository; a shallow clone may need to fetch it first",
      });
    }
    this.#mount(this.top, commit);
  }

  /** The bytes of a file, or the text of a link. */
  blob(entry: GitEntry): Uint8Array {
    if (!this.#blobs.has(entry.id)) this.#readFrom(entry);
    return this.#blobs.get(entry.id) as Uint8Array;
  }

  #mount(checkout: string, commit: string): void {
    const records = (...args: string[]): string[] => String(this.#git(checkout, args)).split("\0").slice(0, -1);
    const changed = new Set(records("diff-index", "-z", "--name-only", "--no-renames", commit, "--"));
    // Git does not look at files that it has been told to skip, or to assume unchanged.
    for (const record of records("ls-files", "-z", "-v")) if (record[0] !== "H") changed.add(record.slice(2));
    this.listings.set(checkout, []);
    for (const record of records("ls-tree", "-z", "-r", "-t", "-l", commit)) {
      const [, mode = "", id = "", size, relative = ""] = /^(\d+) \w+ (\w+) +(\S+)\t(.*)$/s.exec(record) ?? [];
      const path = `${checkout}/${relative}`;
      const type = TYPES[mode] ?? "file";
      const isCheckedOut = type === "file" && !changed.has(relative);
      const isExecutable = mode === "100755";
      const entry = { name: basename(path), type, id, size: Number(size) || 0, isExecutable, checkout, isCheckedOut };
      this.entries.set(path, entry);
      this.listings.get(dirname(path))?.push(entry);
      if (type === "directory") this.listings.set(path, []);
      else if (!isCheckedOut) this.#changed.push(entry);
      if (mode === "160000" && existsSync(`${path}/.git`)) this.#mount(path, id);
    }
  }

  #readFrom(first: GitEntry): void {
    const batch = [first];
    let bytes = first.size;
    for (const entry of this.#changed.slice(this.#changed.indexOf(first) + 1)) {
      bytes += entry.size;
      if (bytes > READ_AHEAD_BYTES || entry.checkout !== first.checkout) break;
      batch.push(entry);
    }
    const output = this.#git(first.checkout, ["cat-file", "--batch"], batch.map(({ id }) => `${id}\n`).join(""));
    let offset = 0;
    for (const { id, size, name } of batch) {
      const start = output.indexOf("\n", offset) + 1;
      if (output.toString("latin1", offset, start).endsWith(" missing\n"))
        throw new BuildError("git", `git does not have the contents of ${name} (${id})`);
      this.#blobs.set(id, output.subarray(start, start + size));
      offset = start + size + 1;
    }
  }

  #git(cwd: string, args: readonly string[], input = ""): Buffer {
    const options = { cwd, input, env: this.#environment, maxBuffer: Number.POSITIVE_INFINITY };
    const { status, stdout, stderr, error } = spawnSync("git", args, options);
    if (status === 0) return stdout;
    const said = String(stderr)
      .trim()
      .replace(/^fatal: /, "");
    throw new BuildError("git", status === null ? `cannot run git (${error?.message})` : `git says: ${said}`);
  }
}
