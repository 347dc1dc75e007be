import { appendFileSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import PQueue from "p-queue";
import { asBuildError, BuildError } from "../../diagnostic/diagnostic.ts";
import type { SandboxKind } from "../events.ts";
import type { ExecutionRoot } from "../execution-root.ts";
import type { Executor, Spawn, SpawnContext, SpawnResult } from "../executor.ts";
import type { ExecutionHost } from "../host.ts";
import { SCRATCH_ROOT } from "../layout.ts";
import { bubblewrapCommand, findBubblewrap } from "./bubblewrap.ts";
import { Launcher } from "./launcher.ts";
import { collectOutputs, stageInputs } from "./sandbox.ts";
import { SpareParts } from "./spare-parts.ts";

/** How a launcher is confined. */
type Confinement = "none" | "online" | "offline";

/** What one running spawn has to itself, and the next one reuses. */
interface Slot {
  readonly directory: string;
  readonly launchers: Map<Confinement, Launcher>;
}

const SANDBOX_ROOT = "execroot/_main";

/** Runs spawns on this machine, in the execution root or in a sandbox. */
export class LocalExecutor implements Executor {
  /** Holds spawns back when the build's own limit is set for a remote executor. */
  readonly queue = new PQueue();
  readonly #host: ExecutionHost;
  readonly #root: ExecutionRoot;
  readonly #work: string;
  readonly #parts: SpareParts;
  readonly #slots: Slot[] = [];
  readonly #free: Slot[] = [];
  readonly #retired: Launcher[] = [];
  readonly #bubblewrap: string | undefined;
  readonly #announced = new Set<SandboxKind>();
  #bestSandbox: Promise<SandboxKind> | undefined;

  constructor(host: ExecutionHost, root: ExecutionRoot) {
    this.#host = host;
    this.#root = root;
    mkdirSync(`${host.layout.work}/sandbox`, { recursive: true });
    this.#work = realpathSync(host.layout.work);
    this.#parts = new SpareParts(host.layout.spare);
    this.#bubblewrap = findBubblewrap(host.environment.PATH);
  }

  async execute(spawn: Spawn, context: SpawnContext): Promise<SpawnResult> {
    await context.fetchInputs();
    const isUnlimited = this.queue.concurrency === Number.POSITIVE_INFINITY;
    return isUnlimited ? this.#run(spawn, context) : this.queue.add(() => this.#run(spawn, context));
  }

  async close(): Promise<void> {
    const launchers = [...this.#retired, ...this.#slots.flatMap((slot) => [...slot.launchers.values()])];
    await Promise.all(launchers.map((launcher) => launcher.close()));
  }

  async #run(spawn: Spawn, { executionRoot, logFile, signal }: SpawnContext): Promise<SpawnResult> {
    signal.throwIfAborted();
    const slot = this.#free.pop() ?? this.#newSlot();
    let isKept = false;
    try {
      const runner = await this.#choose(spawn, slot);
      const sandbox = `${slot.directory}/${SANDBOX_ROOT}`;
      const directory = { local: executionRoot, "symlink-tree": sandbox, bubblewrap: this.#sharedPath }[runner];
      const launcher = await this.#launcher(slot, runner === "bubblewrap" ? this.#network(spawn) : "none");
      if (runner !== "local") stageInputs(spawn, sandbox, executionRoot, this.#parts);
      const { argv, timeoutSeconds } = spawn;
      const env = { TMPDIR: "/tmp", ...spawn.env };
      const start = performance.now();
      const exit = await launcher.run({ argv, env, directory, logFile, timeoutSeconds }, signal);
      const durationMs = performance.now() - start;
      if (runner !== "local") {
        collectOutputs(spawn, sandbox, directory, executionRoot);
        isKept = exit.exitCode !== 0 && this.#host.flags.bool("sandbox_debug");
        if (isKept) appendFileSync(logFile, `The sandbox is kept until the next build: ${sandbox}\n`);
      }
      return { ...exit, runner, durationMs };
    } finally {
      if (!isKept) this.#free.push(slot);
    }
  }

  get #sharedPath(): string {
    return `${this.#work}/sandbox/${SANDBOX_ROOT}`;
  }

  #newSlot(): Slot {
    const slot: Slot = { directory: `${this.#work}/${this.#slots.length}`, launchers: new Map() };
    mkdirSync(slot.directory, { recursive: true });
    writeFileSync(`${slot.directory}.request`, "");
    this.#slots.push(slot);
    return slot;
  }

  async #choose({ strategies }: Spawn, slot: Slot): Promise<SandboxKind | "local"> {
    const strategy = strategies.find((name) => name !== "remote");
    if (strategy === undefined) {
      throw new BuildError("no-strategy", "its only strategy is 'remote', and there is no remote executor", {
        hint: "pass --remote_executor, or allow another strategy, as in --spawn_strategy=remote,sandboxed",
      });
    }
    if (strategy === "local") return strategy;
    if (strategy === "symlink-tree") return this.#announce(strategy, "the strategy asks for it");
    this.#bestSandbox ??= this.#tryBubblewrap(slot);
    return this.#bestSandbox;
  }

  /** Being installed is not enough: many containers forbid the namespaces that it needs. */
  async #tryBubblewrap(slot: Slot): Promise<SandboxKind> {
    if (!this.#bubblewrap) return this.#announce("symlink-tree", "bubblewrap is not installed");
    try {
      await this.#launcher(slot, "online");
    } catch (error) {
      return this.#announce("symlink-tree", asBuildError(error).message);
    }
    return this.#announce("bubblewrap", undefined);
  }

  #announce(sandbox: SandboxKind, reason: string | undefined): SandboxKind {
    if (!this.#announced.has(sandbox)) this.#host.emit({ type: "sandbox-chosen", sandbox, reason });
    this.#announced.add(sandbox);
    return sandbox;
  }

  #network({ requirements }: Spawn): Confinement {
    if ("block-network" in requirements) return "offline";
    const isAllowed = "requires-network" in requirements || this.#host.flags.bool("sandbox_default_allow_network");
    return isAllowed ? "online" : "offline";
  }

  async #launcher(slot: Slot, confinement: Confinement): Promise<Launcher> {
    const present = slot.launchers.get(confinement);
    if (present?.isUsable) return present;
    if (present) this.#retired.push(present);
    const wrapper = confinement === "none" ? [] : this.#wrapper(slot, confinement === "online");
    const launcher = await Launcher.start(wrapper, `${slot.directory}.request`);
    slot.launchers.set(confinement, launcher);
    return launcher;
  }

  #wrapper(slot: Slot, allowsNetwork: boolean): string[] {
    const { layout, flags } = this.#host;
    const { sources, repositories, path } = this.#root;
    this.#root.makeDirectory(SCRATCH_ROOT);
    const outside = [...repositories.values()].filter((directory) => !directory.startsWith(`${layout.outputBase}/`));
    const granted = flags.list("sandbox_writable_path").map((directory) => resolve(sources, directory));
    const mounts = {
      readOnly: [sources, ...outside, layout.outputBase],
      writable: [`${this.#work}/logs`, `${path}/${SCRATCH_ROOT}`, ...granted],
      sandbox: [slot.directory, `${this.#work}/sandbox`] as const,
    };
    return bubblewrapCommand(this.#bubblewrap as string, mounts, allowsNetwork);
  }
}
