import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import type {
  Depset,
  Download,
  Executor,
  ExecutorSetup,
  FileEntry,
  Spawn,
  SpawnContext,
  SpawnOutput,
  SpawnResult,
} from "@buildgraph/core";
import PQueue from "p-queue";
import { type Cache, settle } from "./cache.ts";
import { invalid } from "./endpoint.ts";
import { isFailure, RemoteFailure } from "./failure.ts";
import type { Execution } from "./grpc/execution.ts";
import { inputTree, type TreeNode } from "./merkle-tree.ts";
import type { ActionResult, BlobDigest } from "./protocol/messages.ts";
import { type RemoteAction, remoteActionOf } from "./remote-action.ts";
import { outputsOf } from "./result-check.ts";
import { downloadResult } from "./result-download.ts";
import { uploadResult } from "./result-upload.ts";

/** The servers of one build, and what they said they can do. */
export interface Connection {
  readonly cache: Cache;
  readonly acceptsResults: boolean;
  readonly hasOutputPaths: boolean;
  readonly execute: ((action: BlobDigest, skipCache: boolean, signal: AbortSignal) => Promise<Execution>) | undefined;
}

/** One spawn on its way through the servers. */
interface Job extends Connection {
  readonly spawn: Spawn;
  readonly context: SpawnContext;
  readonly action: RemoteAction;
}

/** A remote action mostly waits, so many can be in flight. */
const REMOTE_JOBS = 64;
const KILLED = 137;

/** Answers a spawn from the remote cache, or runs it remotely, or runs it here and stores the result. */
export class RemoteExecutor implements Executor {
  readonly jobs: number | undefined;
  readonly #setup: ExecutorSetup;
  readonly #connect: (signal: AbortSignal) => Promise<Connection>;
  readonly #defaultProperties: Readonly<Record<string, string>>;
  readonly #trees = new WeakMap<Depset<FileEntry>, TreeNode>();
  /** Holds local work to this machine's size while the build runs as many jobs as a farm can take. */
  readonly #local: PQueue;
  /** Directories that are on the server with all beneath them. */
  #uploaded = new WeakSet<TreeNode>();
  /** Set once retries have run out, so that the rest of the build does not wait for them again. */
  #outage: RemoteFailure | undefined;
  /** The consequences of refusals so far. A server that refuses one action refuses all, and one warning will do. */
  readonly #refusals = new Set<string>();

  constructor(setup: ExecutorSetup, open: (signal: AbortSignal) => Promise<Connection>) {
    const { flags, next } = setup;
    const executes = flags.string("remote_executor") !== "";
    let connection: Promise<Connection> | undefined;
    // The spawns of a build are aborted together, so the first one's signal serves for all.
    this.#connect = (signal) => {
      connection ??= open(signal);
      return connection;
    };
    this.#setup = setup;
    this.jobs = executes ? REMOTE_JOBS : next.jobs;
    this.#local = new PQueue({
      concurrency: executes ? (next.jobs ?? availableParallelism()) : Number.POSITIVE_INFINITY,
    });
    this.#defaultProperties = Object.fromEntries(
      flags.list("remote_default_exec_properties").map((entry) => {
        const equals = entry.indexOf("=");
        if (equals < 1) throw invalid("remote_default_exec_properties", "expected NAME=VALUE");
        return [entry.slice(0, equals), entry.slice(equals + 1)];
      }),
    );
  }

  async execute(spawn: Spawn, context: SpawnContext): Promise<SpawnResult> {
    const { flags } = this.#setup;
    const has = (...tags: string[]): boolean => tags.some((tag) => tag in spawn.requirements);
    const runsRemotely = flags.string("remote_executor") !== "" && spawn.strategies[0] === "remote";
    const isShared = !has("local", "no-remote", "no-remote-cache");
    const reads = isShared && spawn.cache.read && flags.bool("remote_accept_cached");
    const writes = isShared && spawn.cache.write;
    const uploads = writes && flags.bool("remote_upload_local_results") && !has("no-remote-cache-upload");

    let job: Job | undefined;
    try {
      job = runsRemotely || reads || uploads ? await this.#prepare(spawn, context, writes) : undefined;
      const hit = job && reads ? await this.#lookUp(job) : undefined;
      if (hit) return hit;
      if (job && runsRemotely) return await this.#runRemotely(job);
    } catch (error) {
      const mayFallBack = !runsRemotely || flags.bool("remote_local_fallback");
      if (!mayFallBack) throw error;
      this.#tolerate(error, "running actions here instead");
    }

    const strategies =
      spawn.strategies.some((strategy) => strategy !== "remote") || !runsRemotely
        ? spawn.strategies
        : (["sandboxed"] as const);
    const result = await this.#local.add(() => this.#setup.next.execute({ ...spawn, strategies }, context));
    if (job?.acceptsResults && uploads && !this.#outage && result.exitCode === 0 && !result.timedOut) {
      const outputs = await context.shareableOutputs();
      if (outputs)
        await uploadResult(job.cache, job.action, outputs, context).catch((error) =>
          this.#tolerate(error, "results are not being stored"),
        );
    }
    return result;
  }

  async download(files: readonly Download[], signal: AbortSignal): Promise<void> {
    const { cache } = await this.#connect(signal);
    await settle(
      files.map(({ destination, state }) =>
        cache.readFile({ hash: state.digest, size: state.size }, destination, state.executable, signal),
      ),
    );
  }

  async #prepare(spawn: Spawn, context: SpawnContext, mayCache: boolean): Promise<Job> {
    if (this.#outage) throw this.#outage;
    const connection = await this.#connect(context.signal);
    const settings = { defaultProperties: this.#defaultProperties, hasOutputPaths: connection.hasOutputPaths };
    return {
      ...connection,
      spawn,
      context,
      action: remoteActionOf(spawn, inputTree(spawn.inputs, this.#trees), settings, mayCache),
    };
  }

  /** An entry that failed, is incomplete or fails a check is a miss; running the action replaces it. */
  async #lookUp(job: Job): Promise<SpawnResult | undefined> {
    try {
      const result = await job.cache.getResult(job.action.digest, job.context.signal);
      return result?.exitCode === 0 ? await this.#accept(job, result, true) : undefined;
    } catch (error) {
      if (isFailure(error, "untrusted")) this.#tolerate(error, "treating it as a cache miss");
      else if (!isFailure(error, "missing")) throw error;
      return undefined;
    }
  }

  async #runRemotely(job: Job, evictions = 0): Promise<SpawnResult> {
    const { action, cache, context } = job;
    try {
      const directories = action.inputs.directories(this.#uploaded);
      const blobs = directories.flatMap((node) => [node.blob, ...node.files(context.executionRoot)]);
      await cache.upload([...action.blobs, ...blobs], context.signal, async (missing) => {
        if (missing.some(({ source }) => typeof source === "string" && !existsSync(source)))
          await context.fetchInputs();
      });
      for (const node of directories) this.#uploaded.add(node);
      // The cache has been asked already, and what it held, if anything, was of no use.
      const execution = await job.execute?.(action.digest, true, context.signal);
      const ran = execution?.result
        ? await this.#accept(job, execution.result, false)
        : { runner: "remote", exitCode: KILLED };
      return execution?.timedOut ? { ...ran, exitCode: ran.exitCode || KILLED, timedOut: true } : ran;
    } catch (error) {
      if (!isFailure(error, "missing") || evictions >= Math.max(1, this.#setup.flags.int("remote_retries")))
        throw error;
      cache.forgetUploads();
      this.#uploaded = new WeakSet();
      return this.#runRemotely(job, evictions + 1);
    }
  }

  async #accept({ spawn, context, cache }: Job, result: ActionResult, cached: boolean): Promise<SpawnResult> {
    const { flags } = this.#setup;
    const outputs = await outputsOf(spawn, result, cache, context.signal);
    const isAbsent = ({ path, optional }: SpawnOutput): boolean =>
      !optional && !outputs.some((output) => output.path === path);
    if (cached && spawn.outputs.some(isAbsent)) throw new RemoteFailure("missing", "the cached result lacks an output");
    const wantsAll = flags.string("remote_download_outputs") === "all";
    const deferred = await downloadResult(cache, spawn, context, result, outputs, !wantsAll && result.exitCode === 0);
    const { started, completed } = result.metadata ?? {};
    const durationMs =
      started && completed && (completed.seconds - started.seconds) * 1e3 + (completed.nanos - started.nanos) / 1e6;
    return { exitCode: result.exitCode, runner: cached ? "remote cache hit" : "remote", cached, durationMs, deferred };
  }

  #tolerate(error: unknown, consequence: string): void {
    if (!isFailure(error)) throw error;
    if (error.kind === "passing") this.#outage ??= error;
    if (error.kind === "refused") {
      if (this.#refusals.has(consequence)) return;
      this.#refusals.add(consequence);
    }
    this.#setup.warn({ code: "remote-failure", message: `${(this.#outage ?? error).message}; ${consequence}` });
  }
}
