import { type AnalysisResult, type AnalyzeOptions, analyzePatterns } from "./analyze.ts";
import { type LoadResult, selectTargets } from "./load.ts";
import {
  REQUEST_OPTIONS,
  type RequestOptions,
  refuseUnknownOptions,
  WORKSPACE_OPTIONS,
  type WorkspaceOptions,
} from "./options.ts";
import { Request } from "./request.ts";
import { WorkspaceState } from "./state.ts";

/**
 * An open workspace. Each call sees the files as they are when it starts, and redoes only what they changed.
 * Calls may overlap. A user's mistake comes back among the result's diagnostics.
 */
export class Workspace {
  /** The workspace's directory, with links resolved. */
  readonly root: string;
  /** The directory of its outputs and fetched repositories. */
  readonly outputBase: string;
  readonly #state: WorkspaceState;

  constructor(options: WorkspaceOptions) {
    this.#state = new WorkspaceState(options);
    this.root = this.#state.setup.root;
    this.outputBase = this.#state.setup.outputBase;
  }

  /** The targets that the patterns name, as declared. A pattern that starts with `-` subtracts. */
  async load(patterns: readonly string[], options: RequestOptions = {}): Promise<LoadResult> {
    refuseUnknownOptions("load", options, REQUEST_OPTIONS);
    return Request.run(this.#state, options, { targets: [], packages: [] }, async (request) => {
      const { targets, packages } = await request.inGraph((graph) => selectTargets(request, graph, patterns, "load"));
      return { targets, packages };
    });
  }

  /** The providers and actions of the targets that `build` would build. Runs no action. */
  async analyze(patterns: readonly string[], options: AnalyzeOptions = {}): Promise<AnalysisResult> {
    refuseUnknownOptions("analyze", options, [...REQUEST_OPTIONS, "aspects"]);
    return Request.run(this.#state, options, { targets: [], skipped: [] }, async (request) => {
      const { targets, skipped } = await request.inGraph((graph) => analyzePatterns(request, graph, patterns, options));
      return { targets, skipped };
    });
  }

  /** Aborts the calls in flight, waits for their work to stop, and releases everything. */
  async close(): Promise<void> {
    const { closing, calls, evaluator } = this.#state;
    closing.abort();
    await Promise.allSettled(calls.keys());
    await evaluator.idle();
  }
}

/** Opens a workspace. Nothing is read until a call needs it. */
export async function openWorkspace(options: WorkspaceOptions): Promise<Workspace> {
  refuseUnknownOptions("openWorkspace", options, WORKSPACE_OPTIONS);
  if (typeof options.root !== "string") throw new TypeError("openWorkspace needs a root, the workspace's directory");
  if (typeof options.loader?.loadPackage !== "function") {
    throw new TypeError("openWorkspace needs a loader, such as starlarkLoader() or declaredTargets(...)");
  }
  return new Workspace(options);
}
