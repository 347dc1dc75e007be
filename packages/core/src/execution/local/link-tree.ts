import {
  type Dirent,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { isSystemError } from "../../diagnostic/diagnostic.ts";
import { ensureDirectory, remove } from "../../files/disk-operations.ts";

/** A link's target, a file's text, or a name to leave as it is. */
export type Leaf = string | { readonly text: string } | null;

/** Where a tree gets its links and directories, and leaves the directories that it no longer wants. */
export interface TreeParts {
  makeLink(target: string, path: string): void;
  /** Says whether the directory is empty. */
  makeDirectory(path: string): boolean;
  removeDirectory(path: string): void;
}

const NEW_PARTS: TreeParts = {
  makeLink: symlinkSync,
  makeDirectory(path) {
    mkdirSync(path);
    return true;
  },
  removeDirectory: remove,
};

type Branch = Map<string, Branch | Leaf>;

/** The wanted contents of a directory, mostly links: a sandbox, a runfiles tree or the execution root. */
export class LinkTree {
  readonly #root: Branch = new Map();
  readonly #branches = new Map<string, Branch | undefined>([["", this.#root]]);

  /** Adds a leaf. One that would lie beneath another leaf, or in place of a directory, is left out. */
  add(path: string, leaf: Leaf): void {
    const slash = path.lastIndexOf("/");
    const branch = this.#branch(path.slice(0, Math.max(slash, 0)));
    const name = path.slice(slash + 1);
    if (!(branch?.get(name) instanceof Map)) branch?.set(name, leaf);
  }

  addDirectory(path: string): void {
    if (path !== ".") this.#branch(path);
  }

  /** The relative paths of its directories. The first is its own, which is empty. */
  directories(): string[] {
    return [...this.#branches].flatMap(([path, branch]) => (branch ? [path] : []));
  }

  /** Makes `directory` hold this and nothing else, touching only what differs. Says whether anything did. */
  write(directory: string, parts: TreeParts = NEW_PARTS): boolean {
    try {
      return update(directory, this.#root, ensureDirectory(directory), parts);
    } catch (error) {
      // An action has taken the permissions away from a directory, or left a name that is not UTF-8.
      if (!isSystemError(error) || (error.code !== "EACCES" && error.code !== "ENOENT")) throw error;
      remove(directory);
      return update(directory, this.#root, ensureDirectory(directory), NEW_PARTS);
    }
  }

  #branch(path: string): Branch | undefined {
    if (this.#branches.has(path)) return this.#branches.get(path);
    const slash = path.lastIndexOf("/");
    const parent = this.#branch(path.slice(0, Math.max(slash, 0)));
    const name = path.slice(slash + 1);
    const branch: Branch | undefined = !parent || parent.has(name) || name === ".." ? undefined : new Map();
    if (branch) parent?.set(name, branch);
    this.#branches.set(path, branch);
    return branch;
  }
}

function update(directory: string, wanted: Branch, isEmpty: boolean, parts: TreeParts): boolean {
  let changed = isEmpty;
  const kept = new Set<string>();
  for (const entry of isEmpty ? [] : readdirSync(directory, { withFileTypes: true })) {
    const path = `${directory}/${entry.name}`;
    if (matches(path, entry, wanted.get(entry.name))) kept.add(entry.name);
    else {
      if (entry.isDirectory()) parts.removeDirectory(path);
      else unlinkSync(path);
      changed = true;
    }
  }
  for (const [name, node] of wanted) {
    const path = `${directory}/${name}`;
    const isMissing = !kept.has(name);
    if (node instanceof Map) {
      changed = update(path, node, isMissing && parts.makeDirectory(path), parts) || isMissing || changed;
    } else if (isMissing && node !== null) {
      if (typeof node === "string") parts.makeLink(node, path);
      else writeFileSync(path, node.text);
      changed = true;
    }
  }
  return changed;
}

function matches(path: string, entry: Dirent, node: Branch | Leaf | undefined): boolean {
  if (node === undefined || node === null) return node === null;
  if (node instanceof Map) return entry.isDirectory();
  if (typeof node === "string") return entry.isSymbolicLink() && readlinkSync(path) === node;
  return entry.isFile() && readFileSync(path, "utf8") === node.text;
}
