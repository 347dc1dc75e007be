import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { asBuildError, BuildError } from "../../diagnostic/diagnostic.ts";
import { remove, statusOf, unlessRefused, writeAtomically } from "../../files/disk-operations.ts";
import { actionPathOf, parseDepfile } from "../depfile.ts";
import type { Executor, ExecutorPlugin, ExecutorSetup, Spawn, SpawnContext, SpawnResult } from "../executor.ts";
import { digestFile, digestFileInTurns } from "../file-digest.ts";
import { type FileEntry, leavesOf } from "../file-state.ts";
import type { Pairs } from "../record/facts.ts";
import { decodeLine, encodeLine } from "../record/stored-format.ts";
import { type Blob, BlobStore, evict, markUsed, shardedPath } from "./blob-store.ts";

interface CachedResult {
  readonly key: string;
  readonly outputs: readonly FileEntry[];
  readonly log: Blob | undefined;
  /** Digests of the files outside the workspace that its depfile names. The key cannot know of them. */
  readonly hostFiles: Pairs;
  readonly durationMs: number | undefined;
}

/** Trimming goes below the limit, so that the next build need not trim again. */
const TRIM_TO = 0.9;

export const diskCachePlugin: ExecutorPlugin = {
  name: "disk cache",
  open(setup) {
    const given = setup.flags.string("disk_cache");
    if (given === "") return undefined;
    // A directory of its own inside, so that it can share a path with Bazel's cache and evict only what is its own.
    const directory = resolve(setup.root, given.replace(/^~(?=\/|$)/, homedir), "buildgraph");
    return new DiskCache(directory, parseSize(setup.flags.string("disk_cache_max_size")), setup);
  },
};

/** Results by key, in a directory that any number of processes may share. Whatever is wrong with one is a miss. */
class DiskCache implements Executor {
  readonly #directory: string;
  readonly #blobs: BlobStore;
  readonly #setup: ExecutorSetup;
  readonly #hostDigests = new Map<string, string>();
  #addedBytes = 0;

  constructor(directory: string, limit: number, setup: ExecutorSetup) {
    this.#directory = directory;
    this.#blobs = new BlobStore(`${directory}/blobs`);
    this.#setup = setup;
    setup.onClose(() => this.#trim(limit));
  }

  async execute(spawn: Spawn, context: SpawnContext): Promise<SpawnResult> {
    const hit = spawn.cache.read ? await this.#restore(spawn, context).catch(this.#warn) : undefined;
    if (hit) return hit;
    const result = await this.#setup.next.execute(spawn, context);
    if (spawn.cache.write && result.exitCode === 0 && !result.timedOut && !result.deferred?.length) {
      await this.#store(spawn, context, result).catch(this.#warn);
    }
    return result;
  }

  readonly #warn = (error: unknown): undefined => {
    const cause = asBuildError(error).message.replace(/, \w+ '.*/s, "");
    this.#setup.warn({ code: "disk-cache", message: `cannot use the disk cache ${this.#directory}: ${cause}` });
  };

  async #restore(spawn: Spawn, { executionRoot, logFile }: SpawnContext): Promise<SpawnResult | undefined> {
    const path = shardedPath(`${this.#directory}/results`, spawn.key);
    const cached = statusOf(path)?.isFile() ? decodeLine<CachedResult>(readFileSync(path)) : undefined;
    if (cached?.key !== spawn.key || !isConfinedTo(spawn, cached.outputs)) return undefined;
    if (cached.hostFiles.some(([file, digest]) => this.#hostDigest(file) !== digest)) return undefined;
    let isWhole = false;
    try {
      const leaves = cached.outputs.flatMap(leavesOf);
      // Links come last, so that nothing is written through one.
      for (const { path: leaf, state } of leaves) {
        const destination = `${executionRoot}/${leaf}`;
        mkdirSync(state.type === "directory" ? destination : dirname(destination), { recursive: true });
        if (state.type === "file" && !(await this.#blobs.copyTo(state, destination))) return undefined;
      }
      for (const { path: leaf, state } of leaves) {
        if (state.type === "symlink") symlinkSync(state.target, `${executionRoot}/${leaf}`);
      }
      if (cached.log && !(await this.#blobs.copyTo(cached.log, logFile))) return undefined;
      markUsed(path);
      isWhole = true;
      return { exitCode: 0, runner: "disk cache hit", cached: true, durationMs: cached.durationMs };
    } finally {
      if (!isWhole) undoRestore(spawn, executionRoot, logFile);
    }
  }

  async #store(spawn: Spawn, context: SpawnContext, { durationMs }: SpawnResult): Promise<void> {
    const { executionRoot, logFile } = context;
    const outputs = await context.shareableOutputs();
    if (!outputs) return;
    const size = statusOf(logFile)?.size ?? 0;
    const log = size > 0 ? { size, digest: await digestFileInTurns(logFile, size) } : undefined;
    const blobs = outputs
      .flatMap(leavesOf)
      .flatMap(({ path, state }): [string, Blob][] =>
        state.type === "file" ? [[`${executionRoot}/${path}`, state]] : [],
      );
    for (const [source, blob] of log ? [...blobs, [logFile, log] as const] : blobs) {
      this.#addedBytes += blob.size;
      if (!(await this.#blobs.add(source, blob))) return;
    }
    const named = spawn.depfile ? parseDepfile(readFileSync(`${executionRoot}/${spawn.depfile}`, "utf8")) : [];
    const hostFiles = named
      .map(actionPathOf)
      .filter((file) => file.startsWith("/"))
      .map((file) => [file, this.#hostDigest(file)] as const);
    const line = encodeLine({ key: spawn.key, outputs, log, hostFiles, durationMs } satisfies CachedResult);
    this.#addedBytes += line.length;
    writeAtomically(shardedPath(`${this.#directory}/results`, spawn.key), line);
  }

  #hostDigest(path: string): string {
    let digest = this.#hostDigests.get(path);
    if (digest === undefined) {
      const stats = statusOf(path);
      digest = stats?.isFile() ? digestFile(path, stats.size) : "";
      this.#hostDigests.set(path, digest);
    }
    return digest;
  }

  /** A running estimate of the size spares most builds the walk over the whole cache. */
  async #trim(limit: number): Promise<void> {
    if (this.#addedBytes === 0) return;
    const path = `${this.#directory}/size`;
    const last = decodeLine<number>(unlessRefused(() => readFileSync(path)));
    let size = (last ?? Number.POSITIVE_INFINITY) + this.#addedBytes;
    if (last === undefined || size > limit) {
      size = await evict([`${this.#directory}/results`, `${this.#directory}/blobs`], limit, limit * TRIM_TO);
    }
    unlessRefused(() => writeAtomically(path, encodeLine(size)));
  }
}

/** Whether a cached result names only this spawn's outputs, and nothing above them. */
function isConfinedTo({ outputs }: Spawn, entries: readonly FileEntry[]): boolean {
  const declared = new Set(outputs.map(({ path }) => path));
  const escapes = ({ path }: FileEntry): boolean => path.split("/").includes("..");
  return entries.every((entry) => declared.has(entry.path) && !leavesOf(entry).some(escapes));
}

function undoRestore({ outputs }: Spawn, executionRoot: string, logFile: string): void {
  remove(logFile);
  for (const { path, kind } of outputs) {
    remove(`${executionRoot}/${path}`);
    if (kind === "directory") mkdirSync(`${executionRoot}/${path}`);
  }
}

function parseSize(text: string): number {
  const [, count, unit = ""] = /^(\d+)([KMGT])?$/i.exec(text) ?? [];
  if (count === undefined) {
    throw new BuildError("invalid-flag", `--disk_cache_max_size=${text}: expected a size, such as 500M or 10G`);
  }
  return Number(count) * 1024 ** (unit ? "KMGT".indexOf(unit.toUpperCase()) + 1 : 0) || Number.POSITIVE_INFINITY;
}
