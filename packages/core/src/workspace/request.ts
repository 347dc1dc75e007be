import { asBuildError, type Diagnostic, formatDiagnostic } from "../diagnostic/diagnostic.ts";
import type { Graph, MaybePromise } from "../graph/node-kind.ts";
import { follow, sharedController } from "../graph/signals.ts";
import { type LabelContext, PackageId } from "../label/label.ts";
import { type Flags, FlagValues } from "../loading/flag.ts";
import { repositoryMappingNode } from "../loading/repository.ts";
import { workspaceFlagNode } from "../loading/setup.ts";
import type { WorkspaceEvent } from "./events.ts";
import type { RequestOptions } from "./options.ts";
import type { WorkspaceState } from "./state.ts";

/** What every call to a workspace returns, beside its own values. */
export interface Result {
  /** No diagnostic is an error. */
  readonly ok: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

/** One call to a workspace: its flags, its signal, and the diagnostics that it has gathered. */
export class Request {
  readonly state: WorkspaceState;
  readonly signal: AbortSignal;
  #options: RequestOptions;
  readonly #diagnostics = new Map<string, Diagnostic>();
  #flags: FlagValues | undefined;
  #failed = false;

  private constructor(state: WorkspaceState, options: RequestOptions, signal: AbortSignal) {
    this.state = state;
    this.signal = signal;
    this.#options = options;
  }

  /** Runs a call. A user's mistake that `work` throws ends it with that diagnostic, and with `empty` as its values. */
  static async run<Values extends object>(
    state: WorkspaceState,
    options: RequestOptions,
    empty: NoInfer<Values>,
    work: (request: Request) => Promise<Values>,
  ): Promise<NoInfer<Values> & Result> {
    if (state.closing.signal.aborted) throw new TypeError("the workspace is closed");
    const controller = sharedController();
    const stopFollowing = follow(controller, [state.closing.signal, options.signal]);
    const request = new Request(state, options, controller.signal);
    request.signal.throwIfAborted();
    const call = Promise.resolve().then(() => work(request));
    state.calls.set(call, options.onEvent);
    let values = empty;
    try {
      values = await call;
    } catch (error) {
      request.signal.throwIfAborted();
      request.fail(error);
    } finally {
      state.calls.delete(call);
      stopFollowing();
    }
    return { ok: !request.failed, diagnostics: request.diagnostics, ...values };
  }

  get flags(): FlagValues {
    this.#flags ??= new FlagValues(this.state.setup.flags, { ...this.state.options.flags, ...this.#options.flags });
    return this.#flags;
  }

  /** Replaces some of the caller's flags for the rest of the call. None may be of `workspace` scope. */
  overrideFlags(flags: Flags): void {
    this.#options = { ...this.#options, flags: { ...this.#options.flags, ...flags } };
    this.#flags = undefined;
  }

  get diagnostics(): Diagnostic[] {
    return [...this.#diagnostics.values()];
  }

  get failed(): boolean {
    return this.#failed;
  }

  /** There has been an error, and `--keep_going` is off. */
  get mustStop(): boolean {
    return this.#failed && !this.flags.bool("keep_going");
  }

  emit(event: WorkspaceEvent): void {
    this.state.options.onEvent?.(event);
    this.#options.onEvent?.(event);
  }

  /** Adds a diagnostic to the result, unless it is there already. */
  report(diagnostic: Diagnostic): void {
    const text = formatDiagnostic(diagnostic);
    if (this.#diagnostics.has(text)) return;
    this.#diagnostics.set(text, diagnostic);
    this.#failed ||= diagnostic.severity === "error";
    this.emit({ type: "diagnostic", diagnostic });
  }

  /** Reports a user's mistake. Anything else is a bug, and is thrown on. */
  fail(error: unknown): void {
    this.report(asBuildError(error).diagnostic);
  }

  /**
   * Runs `body` against the graph, brought up to date with the files and with this call's flags.
   * While it runs, calls that need a different graph wait, so execution belongs outside it.
   */
  inGraph<T>(body: (graph: Graph) => MaybePromise<T>): Promise<T> {
    const { evaluator, observer, setup } = this.state;
    const { flags } = this;
    const prepare = async (): Promise<void> => {
      await observer.refresh(evaluator);
      for (const [name, { scope }] of setup.flags) {
        if (scope === "workspace") evaluator.set(workspaceFlagNode, name, flags.get(name));
      }
    };
    return evaluator.run(body, { signal: this.signal, prepare });
  }

  /** What the caller's patterns and labels are relative to. */
  async labelContext(graph: Graph): Promise<LabelContext> {
    const directory = (this.#options.directory ?? "").replace(/^\.(\/|$)|\/$/g, "");
    return { packageId: PackageId.of("", directory), mapping: await graph.get(repositoryMappingNode, "") };
  }
}
