/**
 * A depset node becomes an immutable tree of directories, and a parent's tree is the merge of its
 * children's. Directories that a merge leaves alone are shared, digest and all, so the many actions
 * that include one large set of headers hash it once.
 */
import { join } from "node:path";
import { type Depset, type FileEntry, foldDepset, leavesOf } from "@buildgraph/core";
import { Directory } from "./protocol/messages.ts";
import { type Blob, blobOf } from "./store.ts";

type Member = TreeNode | FileEntry;

/** One directory of a Merkle tree. */
export class TreeNode {
  readonly members: Map<string, Member> = new Map();
  #blob: ReturnType<typeof blobOf> | undefined;

  /** A tree of files, links and empty directories. */
  static of(leaves: readonly FileEntry[]): TreeNode {
    const root = new TreeNode();
    for (const leaf of leaves) {
      const names = leaf.path.split("/").filter((name) => name !== ".");
      const last = leaf.state.type === "directory" ? undefined : names.pop();
      const parent = names.reduce((node, name) => node.#directory(name), root);
      if (last !== undefined) parent.members.set(last, leaf);
    }
    return root;
  }

  static merge(nodes: readonly TreeNode[]): TreeNode {
    const distinct = [...new Set(nodes)].filter(({ members }) => members.size > 0);
    if (distinct.length < 2) return distinct[0] ?? new TreeNode();
    const merged = new TreeNode();
    const directories = new Map<string, TreeNode[]>();
    for (const [name, member] of distinct.flatMap(({ members }) => [...members])) {
      if (!(member instanceof TreeNode)) merged.members.set(name, member);
      else if (!directories.get(name)?.push(member)) directories.set(name, [member]);
    }
    for (const [name, parts] of directories) merged.members.set(name, TreeNode.merge(parts));
    return merged;
  }

  /** The canonical `Directory` message. */
  get blob(): ReturnType<typeof blobOf> {
    if (this.#blob) return this.#blob;
    const directory = Directory.decode(new Uint8Array());
    for (const [name, member] of [...this.members].sort(([left], [right]) => compareUtf8(left, right))) {
      if (member instanceof TreeNode) directory.directories.push({ name, digest: member.blob.digest });
      else if (member.state.type === "symlink") directory.links.push({ name, target: member.state.target });
      else if (member.state.type === "file") {
        const { digest: hash, size, executable } = member.state;
        directory.files.push({ name, digest: { hash, size }, executable });
      }
    }
    this.#blob = blobOf(Directory.encode(directory));
    return this.#blob;
  }

  /** This directory and those beneath it, each once, passing over any in `skipped`. */
  directories(skipped?: WeakSet<TreeNode>): TreeNode[] {
    const found = new Set<TreeNode>(skipped?.has(this) ? [] : [this]);
    for (const { members } of found) {
      for (const member of members.values()) if (member instanceof TreeNode && !skipped?.has(member)) found.add(member);
    }
    return [...found];
  }

  /** The files directly in this directory, whose paths start from `root`. */
  files(root: string): Blob[] {
    return [...this.members.values()].flatMap((member) => (member instanceof TreeNode ? [] : fileBlob(root, member)));
  }

  #directory(name: string): TreeNode {
    const member = this.members.get(name);
    if (member instanceof TreeNode) return member;
    const node = new TreeNode();
    this.members.set(name, node);
    return node;
  }
}

/** The tree of a spawn's inputs. Spawns of one build should share `memo`. */
export function inputTree(inputs: Depset<FileEntry>, memo: WeakMap<Depset<FileEntry>, TreeNode>): TreeNode {
  return foldDepset(inputs, memo, ({ direct }, children) =>
    TreeNode.merge([...children, TreeNode.of(direct.flatMap(leavesOf))]),
  );
}

/** The contents of an entry, if it is a regular file. */
export function fileBlob(root: string, { path, origin, state }: FileEntry): Blob[] {
  return state.type === "file"
    ? [{ digest: { hash: state.digest, size: state.size }, source: join(root, origin ?? path) }]
    : [];
}

/** The protocol orders names by their UTF-8 bytes, which differs from JavaScript's order beyond the basic plane. */
export function compareUtf8(left: string, right: string): number {
  if (/[\ud800-\udfff]/.test(left + right)) return Buffer.compare(Buffer.from(left), Buffer.from(right));
  return left < right ? -1 : left > right ? 1 : 0;
}
