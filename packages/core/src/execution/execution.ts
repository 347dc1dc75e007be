import { type Action, describeAction } from "../analysis/action.ts";
import type { Artifact } from "../analysis/artifact.ts";
import type { Depset } from "../depset/depset.ts";
import { BuildError, isSystemError } from "../diagnostic/diagnostic.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import type { Label } from "../label/label.ts";
import type { BuildStatistics } from "./events.ts";
import type { ExecutionRoot } from "./execution-root.ts";
import type { FileState } from "./file-state.ts";
import type { ExecutionHost } from "./host.ts";
import { runInternalAction } from "./internal-actions.ts";
import type { Sighting } from "./record/sighting.ts";
import { runRunfilesAction } from "./runfiles-tree.ts";
import { Scheduler, type Turn } from "./scheduler.ts";
import { Services } from "./services.ts";
import { shortcutOf } from "./shortcut.ts";
import { checkExit, runTask } from "./spawn-runner.ts";
import { type Task, type TaskResult, taskOf } from "./task.ts";

/**
 * The execution phase of one build. Its methods may be called at any time and overlap; each action runs at most
 * once, as soon as its inputs are ready. They report failures as diagnostics, and do not reject.
 */
export class Execution {
  readonly root: ExecutionRoot;
  readonly #services: Services;
  readonly #scheduler = new Scheduler(
    (action, turn) => this.#perform(action, turn),
    (action) => shortcutOf(this.#services, action),
  );
  readonly #stopping = new AbortController();
  readonly #calls = new Set<Promise<unknown>>();
  readonly #onAbort = (): void => this.#stopping.abort(this.#services.host.signal.reason);
  /** What ended the build other than a user's mistake: a bug, a listener's exception, or lost outputs. */
  #crash: { readonly error: unknown } | undefined;
  #tasks = 0;

  constructor(host: ExecutionHost, root: ExecutionRoot) {
    host.signal.throwIfAborted();
    this.root = root;
    this.#services = new Services(host, root, this.#stopping.signal, () => this.#scheduler.actions + this.#tasks);
    host.signal.addEventListener("abort", this.#onAbort);
  }

  get statistics(): BuildStatistics {
    return this.#services.reporter.statistics;
  }

  /** Whether nothing more will be started. */
  get isStopped(): boolean {
    return this.#stopping.signal.aborted;
  }

  /** The sources and host files that the actions so far depend on, by absolute path. */
  sources(): ReadonlyMap<string, FileState | undefined> {
    return this.#services.files.sources();
  }

  /** How every file looked, if that alone can prove the next build needless. */
  sightings(): Sighting[] | undefined {
    return this.#services.files.reader.sightings();
  }

  /** Builds files for the target `label`, and puts them on disk. Says whether that worked. */
  async build(label: Label, wanted: Depset<Artifact>): Promise<boolean> {
    const { files, deferred } = this.#services;
    const built = await this.#guard(label, undefined, async () => {
      if (!(await this.#scheduler.reach(wanted))) return false;
      const entries = files.resolve(wanted);
      if (!deferred.isEmpty) await deferred.fetch(entries.toArray());
      return true;
    });
    return built ?? false;
  }

  /**
   * Builds a task's inputs and runs it, unless it is up to date. Its outputs are then on disk. An exit code other
   * than zero is for the caller to judge. There is no result if the task could not be run.
   */
  run(task: Task): Promise<TaskResult | undefined> {
    const { files, deferred } = this.#services;
    this.#tasks++;
    return this.#guard(task.label, task.description, async () => {
      const inputs = await this.#scheduler.reach(task.inputs);
      if (!inputs || this.isStopped) return undefined;
      const result = await runTask(this.#services, task, { priority: 0, span: inputs.span });
      if (result.exitCode === 0) await deferred.fetch(task.outputs.flatMap(({ path }) => files.find(path) ?? []));
      return result;
    });
  }

  /** Cancels whatever is running or waiting. */
  stop(): void {
    this.#stopping.abort();
  }

  /** Stops, waits until nothing runs, and throws whatever was not a user's mistake. */
  async close(): Promise<void> {
    const { signal } = this.#services.host;
    if (this.#calls.size > 0) this.stop();
    await Promise.all(this.#calls);
    signal.removeEventListener("abort", this.#onAbort);
    await this.#services.close();
    signal.throwIfAborted();
    if (this.#crash) throw this.#crash.error;
  }

  #guard<T>(label: Label, description: string | undefined, work: () => Promise<T>): Promise<T | undefined> {
    if (this.isStopped) return Promise.resolve(undefined);
    const call = work()
      .catch((error) => void this.#fail(label, description, error))
      .finally(() => this.#scheduler.catchUp())
      .finally(() => this.#calls.delete(call));
    this.#calls.add(call);
    return call;
  }

  #perform(action: Action, turn: Turn): MaybePromise<boolean> {
    if (this.isStopped) return false;
    const fail = (error: unknown): false => this.#fail(action.owner.label, describeAction(action), error);
    try {
      const pending = this.#dispatch(action, turn);
      return pending ? pending.then(() => true, fail) : true;
    } catch (error) {
      return fail(error);
    }
  }

  #dispatch(action: Action, turn: Turn): MaybePromise<void> {
    const services = this.#services;
    if (action.type === "runfiles") return runRunfilesAction(services, action, turn);
    if (action.type !== "spawn") return runInternalAction(services, action, turn);
    const result = runTask(services, taskOf(action, services.files.expand), turn);
    return result instanceof Promise ? result.then(checkExit) : undefined;
  }

  #fail(label: Label, description: string | undefined, thrown: unknown): false {
    const { host } = this.#services;
    if (this.isStopped) return false;
    try {
      const error = isSystemError(thrown) ? new BuildError("io", thrown.message) : thrown;
      if (!(error instanceof BuildError)) throw error;
      // A wrong flag of an executor is found by the first action to run, and is no fault of that action.
      const isOwn = error.diagnostic.code !== "invalid-flag";
      const target = String(label);
      const naming = description?.includes(target) ? "" : ` (for ${target})`;
      const prefix = description === undefined ? `${target}: ` : `${description}${naming} failed: `;
      host.report((isOwn ? error.within({ target, location: host.locate(label) }, prefix) : error).diagnostic);
      // After a cycle the scheduler's graph is incomplete.
      if (!isOwn || error.diagnostic.code === "cycle" || !host.flags.bool("keep_going")) this.stop();
    } catch (error) {
      this.#crash = { error };
      this.stop();
    }
    return false;
  }
}
