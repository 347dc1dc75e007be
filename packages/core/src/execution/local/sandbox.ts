import { readdirSync, readlinkSync, renameSync, symlinkSync, unlinkSync } from "node:fs";
import { dirname } from "node:path";
import { ensureDirectory, remove, statusOf } from "../../files/disk-operations.ts";
import type { Spawn } from "../executor.ts";
import { leavesOf } from "../file-state.ts";
import { LinkTree, type TreeParts } from "./link-tree.ts";

/** Makes `sandbox` hold links to a spawn's inputs and nothing else. Links that the last spawn shared stay. */
export function stageInputs(spawn: Spawn, sandbox: string, executionRoot: string, parts: TreeParts): void {
  const tree = new LinkTree();
  for (const { path, kind } of spawn.outputs) tree.addDirectory(kind === "directory" ? path : dirname(path));
  for (const input of spawn.inputs.toArray()) {
    for (const { path, state, origin = path } of leavesOf(input)) {
      if (state.type === "directory") tree.addDirectory(path);
      else tree.add(path, state.type === "symlink" ? state.target : `${executionRoot}/${origin}`);
    }
  }
  if (spawn.scratchDirectory) tree.add(spawn.scratchDirectory, `${executionRoot}/${spawn.scratchDirectory}`);
  tree.write(sandbox, parts);
}

/** Moves the declared outputs out. `seenAt` is the sandbox's path as the spawn saw it. */
export function collectOutputs(spawn: Spawn, sandbox: string, seenAt: string, executionRoot: string): void {
  /** A link by absolute path into the sandbox would lead nowhere once the spawn is over. */
  const rebaseLinks = (path: string): void => {
    const stats = statusOf(path, false);
    if (stats?.isDirectory()) {
      ensureDirectory(path);
      for (const name of readdirSync(path)) rebaseLinks(`${path}/${name}`);
    }
    const target = stats?.isSymbolicLink() ? readlinkSync(path) : undefined;
    if (!target?.startsWith(`${seenAt}/`)) return;
    unlinkSync(path);
    symlinkSync(executionRoot + target.slice(seenAt.length), path);
  };
  for (const { path, kind } of spawn.outputs) {
    const [from, to] = [`${sandbox}/${path}`, `${executionRoot}/${path}`];
    const stats = statusOf(from, false);
    if (kind === "directory") remove(to);
    if (stats && !stats.isFile()) rebaseLinks(from);
    if (stats) renameSync(from, to);
  }
}
