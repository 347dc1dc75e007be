import { Markable } from "../depset/markable.ts";
import { joinPath, type Label } from "../label/label.ts";
import type { Action } from "./action.ts";

/**
 * - `source`: a file or directory of the source tree.
 * - `file`, `directory`: made by an action. A directory's contents are known only once it is built.
 * - `symlink`: a link whose target text is the content, and which is never followed.
 * - `runfiles`: the tree of links beside an executable.
 */
export type ArtifactKind = "source" | "file" | "directory" | "symlink" | "runfiles";

/** A file that actions read or write. Starlark calls it `File`. */
export class Artifact extends Markable {
  readonly kind: ArtifactKind;
  /** Empty for a source, and otherwise the output directory of its configuration. */
  readonly root: string;
  /** The path that actions use, relative to the execution root. */
  readonly path: string;
  /** The target that declares it. */
  readonly owner: Label;
  /** The action that makes it; set by the time its owner has been analysed. */
  producer: Action | undefined;
  /** For an executable, the runfiles that must be beside it when it runs. */
  runfilesTree: Artifact | undefined;
  /** For a file within a built directory, that directory. */
  readonly parent: Artifact | undefined;

  constructor(kind: ArtifactKind, root: string, rootRelativePath: string, owner: Label, parent?: Artifact) {
    super();
    this.kind = kind;
    this.root = root;
    this.path = joinPath(root, rootRelativePath);
    this.owner = owner;
    this.parent = parent;
  }

  get isSource(): boolean {
    return this.kind === "source";
  }

  /** The path without the output directory: `pkg/name`, or `external/repo/pkg/name`. */
  get rootRelativePath(): string {
    return this.root === "" ? this.path : this.path.slice(this.root.length + 1);
  }

  /** The path from the main repository's directory in runfiles: `pkg/name`, or `../repo/pkg/name`. */
  get shortPath(): string {
    const path = this.rootRelativePath;
    return path.startsWith("external/") ? `..${path.slice("external".length)}` : path;
  }

  get basename(): string {
    return this.path.slice(this.path.lastIndexOf("/") + 1);
  }

  get dirname(): string {
    const slash = this.path.lastIndexOf("/");
    return slash < 0 ? "." : this.path.slice(0, slash);
  }

  /** What follows the last dot of the name, if anything. */
  get extension(): string {
    const dot = this.path.lastIndexOf(".");
    return dot > this.path.lastIndexOf("/") ? this.path.slice(dot + 1) : "";
  }

  /** The file at `path` within this directory. */
  child(path: string): Artifact {
    return new Artifact("file", this.root, `${this.rootRelativePath}/${path}`, this.owner, this);
  }

  override toString(): string {
    return this.path;
  }

  toJSON(): string {
    return this.path;
  }
}
