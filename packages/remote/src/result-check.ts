/** A server's result says what to write on this machine, so every path and digest in it is checked first. */
import { posix } from "node:path";
import {
  type Digest,
  directoryOf,
  type FileEntry,
  type RegularFile,
  type Spawn,
  type SymbolicLink,
  sha256,
} from "@buildgraph/core";
import type { Cache } from "./cache.ts";
import { decodeUntrusted, RemoteFailure } from "./failure.ts";
import { type ActionResult, type BlobDigest, Directory, Tree } from "./protocol/messages.ts";

/** Directories may be shared within a tree, so a small message can describe an enormous one. */
const MOST_ENTRIES = 2_000_000;

/** The outputs that a result describes. */
export async function outputsOf(
  spawn: Spawn,
  result: ActionResult,
  cache: Cache,
  signal: AbortSignal,
): Promise<FileEntry[]> {
  const unclaimed = new Map(spawn.outputs.map(({ path, kind }) => [path, kind]));
  const claim = (path: string): string => {
    const kind = unclaimed.get(path);
    if (!kind)
      throw untrusted(
        `names the output ${JSON.stringify(path)}, which the action does not declare or which it named before`,
      );
    unclaimed.delete(path);
    return kind;
  };
  const outputs: FileEntry[] = [];
  for (const file of result.files) {
    claim(file.name);
    outputs.push({ path: file.name, state: fileState(file) });
  }
  // Servers of version 2.1 repeat links in the older fields.
  for (const { name, target } of result.links.length > 0
    ? result.links
    : [...result.fileLinks, ...result.directoryLinks]) {
    outputs.push({
      path: name,
      state: claim(name) === "symlink" ? { type: "symlink", target } : containedLink(name, target),
    });
  }
  for (const { name, tree } of result.directories) {
    claim(name);
    const decoded = decodeUntrusted(Tree, await cache.readBytes(checkDigest(tree), signal));
    outputs.push({ path: name, state: directoryOf(entriesOf(name, decoded.root, decoded.children)) });
  }
  return outputs;
}

export function checkDigest(digest: BlobDigest | undefined): BlobDigest {
  if (digest && /^[0-9a-f]{64}$/.test(digest.hash) && Number.isSafeInteger(digest.size) && digest.size >= 0)
    return digest;
  throw untrusted("has a malformed digest");
}

function entriesOf(top: string, root: Uint8Array, children: readonly Uint8Array[]): FileEntry[] {
  const byHash = new Map<string, Uint8Array>([new Uint8Array(), ...children].map((bytes) => [sha256(bytes), bytes]));
  const entries: FileEntry[] = [];
  const pending = [{ directory: "", bytes: root }];
  let count = 0;
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { directory, bytes } = next;
    const { files, links, directories } = decodeUntrusted(Directory, bytes);
    const names = [...files, ...links, ...directories].map(({ name }) => name);
    // Distinct plain names also mean that nothing is ever written through a link.
    if (new Set(names).size < names.length || names.some((name) => /^\.{0,2}$|[/\0]/.test(name))) {
      throw untrusted(`has an invalid or repeated name in the directory ${posix.join(top, directory)}`);
    }
    count += names.length;
    if (count > MOST_ENTRIES) throw untrusted(`has more than ${MOST_ENTRIES} entries in ${top}`);
    if (names.length === 0 && directory !== "") entries.push({ path: directory, state: directoryOf([]) });
    for (const file of files) entries.push({ path: posix.join(directory, file.name), state: fileState(file) });
    for (const { name, target } of links)
      entries.push({
        path: posix.join(directory, name),
        state: containedLink(posix.join(top, directory, name), target),
      });
    for (const { name, digest } of directories) {
      const child = byHash.get(checkDigest(digest).hash);
      if (!child) throw untrusted(`lacks the contents of the directory ${posix.join(top, directory, name)}`);
      pending.push({ directory: posix.join(directory, name), bytes: child });
    }
  }
  return entries;
}

function fileState({ digest, executable }: ActionResult["files"][number]): RegularFile {
  const { hash, size } = checkDigest(digest);
  return { type: "file", digest: hash as Digest, size, executable };
}

/** A link that the build will follow must not lead out of the execution root, by climbing first or through another link. */
function containedLink(path: string, target: string): SymbolicLink {
  const climbsLate = /(^|\/)\.\.(\/|$)/.test(target.replace(/^(\.\.\/)*(\.\.$)?/, ""));
  if (/^(\/|$)|\0/.test(target) || climbsLate || /^\.\.(\/|$)/.test(posix.join(posix.dirname(path), target))) {
    throw untrusted(`makes ${path} a link to ${JSON.stringify(target)}, which may lie outside the build`);
  }
  return { type: "symlink", target };
}

function untrusted(fault: string): RemoteFailure {
  return new RemoteFailure("untrusted", `the server's result ${fault}`);
}
