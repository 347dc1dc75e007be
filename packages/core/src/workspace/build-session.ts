import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { asBuildError, BuildError } from "../diagnostic/diagnostic.ts";
import type { Execution } from "../execution/execution.ts";
import { ExecutionRoot } from "../execution/execution-root.ts";
import type { ExecutionHost } from "../execution/host.ts";
import { type Layout, layoutOf } from "../execution/layout.ts";
import type { Plan, Site } from "../execution/plan/plan.ts";
import { Profile } from "../execution/profile.ts";
import { StrategyTable } from "../execution/strategies.ts";
import { acquireLock } from "../files/lock.ts";
import type { BuildOptions } from "./build-result.ts";
import type { Request } from "./request.ts";

/** How often a build starts over because a remote store has lost outputs that it promised. */
const RESTARTS = 5;

/** The part of a call that runs actions: its lock, its execution root, and the reports that its flags ask for. */
export class BuildSession {
  readonly profile = new Profile();
  readonly layout: Layout;
  readonly #request: Request;
  readonly #explains: boolean;
  readonly #explanations: string[] = [];

  private constructor(request: Request, options: BuildOptions) {
    this.layout = layoutOf(request.state.setup.outputBase);
    this.#request = request;
    this.#explains = options.explain === true || request.flags.string("explain") !== "";
  }

  /** Runs a whole call, analysis included, and writes the files of `--explain` and `--profile` however it ends. */
  static async run<T>(
    request: Request,
    options: BuildOptions,
    body: (session: BuildSession) => Promise<T>,
  ): Promise<T> {
    // Wrong flags are refused even if nothing turns out to need them.
    new StrategyTable(request.flags);
    const session = new BuildSession(request, options);
    try {
      return await body(session);
    } finally {
      await session.#writeReport("explain", () => session.#explanations.join(""));
      await session.#writeReport("profile", () => session.profile.toTrace());
    }
  }

  /** Takes the workspace's lock, and readies the execution root and the links to it. */
  async enter<T>(site: Site, body: (root: ExecutionRoot) => T | Promise<T>): Promise<T> {
    const request = this.#request;
    const release = await lockOutputs(request);
    try {
      const root = new ExecutionRoot(this.layout.executionRoot, request.state.setup.root, site.repositories);
      root.plant();
      this.#link(root, site.binDirectory);
      return await body(root);
    } finally {
      release();
    }
  }

  /**
   * Gives `body` the execution of a plan, in which it asks for goals and runs tasks. If a remote store turns out
   * to have lost outputs, `body` is called again with a new execution.
   */
  async execute<T>(plan: Plan, body: (execution: Execution) => Promise<T>): Promise<T> {
    const { Execution, BuildRecords, LostOutputs } = await import("../execution/engine.ts");
    const { state } = this.#request;
    state.records ??= new BuildRecords(this.layout.records);
    const { records } = state;
    const lost = new Set<string>();
    const attempt = async (root: ExecutionRoot): Promise<T> => {
      const execution = new Execution(this.#host(plan, records, lost), root);
      try {
        return await body(execution);
      } finally {
        await execution.close().finally(() => state.monitor?.noteSources(execution.sources()));
      }
    };
    return this.enter(plan, async (root) => {
      records.open();
      try {
        for (let restarts = 0; ; restarts++) {
          try {
            return await this.profile.phase("Execute actions", () => attempt(root));
          } catch (error) {
            if (!(error instanceof LostOutputs)) throw error;
            for (const id of error.actions) records.actions.delete(id);
            if (restarts === RESTARTS) throw new BuildError("lost-output", error.message);
            for (const id of error.actions) lost.add(id);
            const message = `${error.message}; building it again`;
            this.#request.report({ severity: "warning", code: "lost-output", message });
          }
        }
      } finally {
        records.close();
      }
    });
  }

  #host({ locate }: Plan, records: ExecutionHost["records"], lost: ReadonlySet<string>): ExecutionHost {
    const request = this.#request;
    const { options, observer } = request.state;
    return {
      layout: this.layout,
      flags: request.flags,
      environment: observer.surroundings.environment,
      signal: request.signal,
      records,
      profile: this.profile,
      executor: options.executor,
      plugins: options.executorPlugins ?? [],
      explains: this.#explains,
      lost,
      locate,
      report: (diagnostic) => request.report(diagnostic),
      emit: (event) => {
        if (event.type === "action-explained") {
          const reasons = event.reasons.map(({ message }) => `  ${message}\n`);
          this.#explanations.push(`${event.action.description} (${event.action.id}):\n${reasons.join("")}`);
        }
        request.emit(event);
      },
    };
  }

  #link(root: ExecutionRoot, binDirectory: string): void {
    const { flags } = this.#request;
    const prefix = flags.string("symlink_prefix");
    const mode = flags.string("experimental_convenience_symlinks");
    if (mode === "clean") root.unlinkOutputs(prefix);
    if (mode !== "normal" || prefix === "/") return;
    const refused = root.linkOutputs(prefix, binDirectory);
    if (refused.length === 0) return;
    const message = `cannot make the links ${refused.join(", ")}; the outputs are in ${root.path}`;
    this.#request.report({ severity: "warning", code: "no-output-links", message });
  }

  async #writeReport(flag: string, text: () => string): Promise<void> {
    const request = this.#request;
    const given = request.flags.string(flag);
    if (given === "") return;
    const path = resolve(request.state.setup.root, given);
    const data = path.endsWith(".gz") ? (await import("node:zlib")).gzipSync(text()) : text();
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, data);
    } catch (error) {
      request.fail(asBuildError(error).within({}, `cannot write --${flag}=${given}: `));
    }
  }
}

/** Waits until no other build uses the workspace's outputs, and returns the function that lets the next one in. */
export function lockOutputs(request: Request): Promise<() => void> {
  const { lock } = layoutOf(request.state.setup.outputBase);
  return acquireLock(lock, request.signal, (pid) => request.emit({ type: "waiting-for-lock", pid }));
}
