import { writeFileSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { resolveVariables } from "../analysis/action-environment.ts";
import { STATUS_REQUIREMENT } from "../analysis/workspace-status.ts";
import { type Depset, depset } from "../depset/depset.ts";
import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import { claimOf, hostToolsOf } from "./claim.ts";
import type { Spawn, SpawnContext, SpawnResult } from "./executor.ts";
import type { Executors } from "./executors.ts";
import type { FileEntry } from "./file-state.ts";
import { digestOfFacts } from "./record/facts.ts";
import type { Claim } from "./record/freshness.ts";
import type { Ending } from "./reporter.ts";
import { isCacheable } from "./requirements.ts";
import { textFile } from "./runfiles-tree.ts";
import type { Turn } from "./scheduler.ts";
import { openScratch, scratchPath } from "./scratch.ts";
import type { Services } from "./services.ts";
import { inspectProduct, type SpawnProduct } from "./spawn-product.ts";
import type { Task, TaskResult } from "./task.ts";

/** Brings the outputs of a task whose inputs are ready up to date. If they are already, it returns at once. */
export function runTask(services: Services, task: Task, turn: Turn): MaybePromise<TaskResult> {
  const run = new TaskRun(services, task, turn);
  const isStatus = STATUS_REQUIREMENT in task.requirements;
  if (isStatus) services.files.reader.distrust();
  const record = task.force || isStatus ? undefined : services.freshness.confirm(run.claim, task.reusesFailure);
  if (!record) return run.enqueue();
  services.reporter.upToDate();
  return { exitCode: record.exitCode ?? 0, timedOut: false, cached: true, runner: "", durationMs: record.durationMs };
}

class TaskRun {
  readonly claim: Claim;
  readonly #services: Services;
  readonly #task: Task;
  readonly #turn: Turn;
  readonly #sets: readonly Depset<FileEntry>[];

  constructor(services: Services, task: Task, turn: Turn) {
    const { files } = services;
    const inputs = files.resolve(task.inputs);
    this.#services = services;
    this.#task = task;
    this.#turn = turn;
    this.#sets = task.depfile ? [inputs, files.resolve(task.depfile.candidates)] : [inputs];
    this.claim = claimOf(services, task);
  }

  async enqueue(): Promise<TaskResult> {
    const executors = await this.#services.executors();
    return new Promise((resolve) => {
      const job = async (): Promise<void> => {
        const run = this.#run(executors);
        resolve(run);
        const result = await run.catch(() => undefined);
        // A failure keeps its place until it has been heard of, so that it can stop the next job from starting.
        if (result?.exitCode !== 0) await setImmediate();
      };
      void executors.queue.add(job, { priority: this.#turn.priority });
    });
  }

  async #run({ foremost, logs }: Executors): Promise<TaskResult> {
    const { files, freshness, reporter, signal } = this.#services;
    const { root } = files;
    const task = this.#task;
    signal.throwIfAborted();
    const spawn = this.#spawn();
    const command = { argv: spawn.argv, env: spawn.env, directory: root.path };
    const finish = reporter.start(task, this.#turn, () => freshness.explain(this.claim), command);
    const logFile = logs.take();
    const start = performance.now();
    let status: Ending["status"] = "failed";
    let result: SpawnResult | undefined;
    try {
      freshness.forget(this.claim.id);
      for (const output of this.claim.outputs) root.clear(output);
      for (const { path, content } of task.paramFiles ?? []) writeFileSync(root.clear({ path, kind: "file" }), content);
      const keepScratch = spawn.scratchDirectory ? openScratch(root, spawn.scratchDirectory) : undefined;
      let inspection: Promise<SpawnProduct> | undefined;
      const inspect = (remote: readonly FileEntry[] = []): Promise<SpawnProduct> => {
        if (!inspection || remote.length > 0) inspection = inspectProduct(this.#services, task, spawn.inputs, remote);
        return inspection;
      };
      task.onStart?.(logFile);
      result = await foremost.execute(
        withCallersVariables(spawn, this.#services),
        this.#context(spawn, logFile, inspect),
      );
      const { exitCode, runner, timedOut = false, cached = false, durationMs = performance.now() - start } = result;
      const ended = { exitCode, timedOut, cached, runner, durationMs };
      const succeeded = exitCode === 0 && !timedOut;
      if (task.log) {
        // A test's log and report are its result, whether it passed or not.
        logs.keep(logFile, root.locate(task.log));
        if (result.deferred?.length) await this.#services.deferred.write(result.deferred, [this.claim.id]);
        task.onEnd?.(ended);
        const product = timedOut ? undefined : await inspectProduct(this.#services, task, spawn.inputs, []);
        if (product) await this.#publish({ ...product, exitCode: exitCode || undefined }, spawn, durationMs);
      } else if (succeeded) {
        const product = await inspect(result.deferred);
        await this.#publish(product, spawn, durationMs);
        if (product.movedInput === undefined) keepScratch?.();
      } else if (exitCode < 128 && !timedOut) keepScratch?.();
      if (succeeded) status = "succeeded";
      return ended;
    } catch (error) {
      if (signal.aborted) status = "cancelled";
      throw error;
    } finally {
      finish({ status, runner: result?.runner ?? "unfinished", cached: result?.cached, output: logs.release(logFile) });
    }
  }

  #spawn(): Spawn {
    const { freshness, strategies, editRequirements, host } = this.#services;
    const { label, mnemonic, description, argv, env, execProperties, scratchVariable } = this.#task;
    const { outputs, timeoutSeconds, depfile, paramFiles = [], force } = this.#task;
    const { id, facts } = this.claim;
    const scratchDirectory = scratchVariable === undefined ? undefined : scratchPath(id, facts.tools);
    const params = paramFiles.map(({ path, content }): FileEntry => ({ path, state: textFile(content) }));
    const declared = this.#task.requirements;
    // The status command holds the caller's variables, so no flag may send it to a server or a cache.
    const requirements = STATUS_REQUIREMENT in declared ? declared : editRequirements(mnemonic, declared);
    const write = isCacheable(requirements);
    return {
      label: String(label),
      mnemonic,
      description,
      // A cache cannot know what the action will read, so here the contents of every input count.
      key: digestOfFacts({ ...facts, inputs: this.#sets.map((set) => freshness.sets.ofContents(set)) }),
      argv,
      env: scratchVariable && scratchDirectory ? { ...env, [scratchVariable]: scratchDirectory } : env,
      requirements,
      execProperties,
      timeoutSeconds,
      inputs: depset(params, { transitive: this.#sets }),
      hostTools: hostToolsOf(this.#services, this.#task),
      outputs,
      depfile: depfile?.file.path,
      scratchDirectory,
      strategies: strategies.for(this.#task, requirements),
      cache: { read: write && !force && !host.lost.has(id), write },
    };
  }

  #context(spawn: Spawn, logFile: string, inspect: () => Promise<SpawnProduct>): SpawnContext {
    const { files, deferred, signal } = this.#services;
    return {
      executionRoot: files.root.path,
      logFile,
      signal,
      fetchInputs: () => deferred.fetch(deferred.isEmpty ? [] : spawn.inputs.toArray()),
      shareableOutputs: () =>
        inspect().then(
          ({ outputs, movedInput }) => (movedInput === undefined ? outputs : undefined),
          // The build reports it when the executor has returned.
          (error) => void asBuildError(error),
        ),
    };
  }

  async #publish(product: SpawnProduct, { key }: Spawn, durationMs: number): Promise<void> {
    const { files, freshness, deferred, host } = this.#services;
    const { label, description, log } = this.#task;
    for (const entry of product.outputs) files.publish(entry);
    for (const entry of product.deferred ?? []) deferred.add(entry, this.claim.id);
    if (product.movedInput !== undefined) {
      const message = `'${product.movedInput}' changed during "${description}", which the next build will run again`;
      host.report({ severity: "warning", code: "input-changed", message, target: String(label) });
      return;
    }
    const state = log && (await files.reader.seal(files.root.locate(log)));
    const outputs = state ? [...product.outputs, { path: log, state }] : product.outputs;
    freshness.remember(this.claim, { ...product, outputs }, durationMs, product.read ? undefined : key);
  }
}

/** They are added last, so that no record or event holds them. */
function withCallersVariables(spawn: Spawn, { host }: Services): Spawn {
  if (!(STATUS_REQUIREMENT in spawn.requirements)) return spawn;
  const env = resolveVariables(Object.keys(host.environment), (name) => host.environment[name]);
  return { ...spawn, env };
}

/** The failure of an action's program, as an error. */
export function checkExit({ exitCode }: TaskResult): void {
  if (exitCode === 0) return;
  throw new BuildError("action-failed", `exit code ${exitCode}`);
}
