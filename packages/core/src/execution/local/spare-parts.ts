import { randomUUID } from "node:crypto";
import { linkSync, mkdirSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { sha256 } from "../../files/digest.ts";
import { statusOf, unlessRefused } from "../../files/disk-operations.ts";
import type { TreeParts } from "./link-tree.ts";

/**
 * Links and directories for sandboxes, which are made once and then only moved about. Either takes a block of
 * the disk, and freeing a block can cost milliseconds, where adding or dropping a name costs microseconds.
 */
export class SpareParts implements TreeParts {
  readonly #links: string;
  readonly #directories: string;
  readonly #spare: string[];

  constructor(directory: string) {
    this.#links = `${directory}/links`;
    this.#directories = `${directory}/directories`;
    mkdirSync(this.#links, { recursive: true });
    mkdirSync(this.#directories, { recursive: true });
    this.#spare = readdirSync(this.#directories);
  }

  makeLink(target: string, path: string): void {
    const master = `${this.#links}/${sha256(target).slice(0, 32)}`;
    // Elsewhere a hard link to a symbolic link may be one to its target.
    const isShared =
      process.platform === "linux" &&
      unlessRefused(() => {
        if (!statusOf(master, false)) symlinkSync(target, master);
        linkSync(master, path);
        return true;
      });
    if (!isShared) symlinkSync(target, path);
  }

  makeDirectory(path: string): boolean {
    const name = this.#spare.pop();
    if (name === undefined) mkdirSync(path);
    else renameSync(`${this.#directories}/${name}`, path);
    return name === undefined;
  }

  removeDirectory(path: string): void {
    const name = randomUUID();
    renameSync(path, `${this.#directories}/${name}`);
    this.#spare.push(name);
  }
}
