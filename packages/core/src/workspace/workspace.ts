import type { Target } from "../loading/target.ts";
import type { ConfiguredNode } from "../query/configured-universe.ts";
import type { QueryGraph } from "../query/query-graph.ts";
import {
  type AffectedOptions,
  type AffectedResult,
  CHANGE_OPTIONS,
  type Change,
  type ChangeOptions,
  type OwnersResult,
  type TargetHashesResult,
} from "./affected-result.ts";
import { type AnalysisResult, type AnalyzeOptions, analyzePatterns } from "./analyze.ts";
import { build, NOTHING_BUILT } from "./build.ts";
import type { BuildOptions, BuildResult } from "./build-result.ts";
import { type CleanOptions, clean } from "./clean.ts";
import { type FetchOptions, type FetchResult, fetch } from "./fetch.ts";
import { type InfoResult, workspacePaths } from "./info.ts";
import { type LoadResult, selectTargets } from "./load.ts";
import {
  REQUEST_OPTIONS,
  type RequestOptions,
  refuseUnknownOptions,
  WORKSPACE_OPTIONS,
  type WorkspaceOptions,
} from "./options.ts";
import {
  type ActionQueryOptions,
  type ActionQueryResult,
  NO_ANSWER,
  QUERY_OPTIONS,
  type QueryOptions,
  type QueryResult,
} from "./query-result.ts";
import { Request, type Result } from "./request.ts";
import { WorkspaceState } from "./state.ts";
import { test } from "./test.ts";
import type { TestOptions, TestResult } from "./test-result.ts";
import { type Watch, type WatchOptions, watch } from "./watch.ts";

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

  /** Answers a query in Bazel's language over the targets as declared, through every branch of a `select`. */
  async query(expression: string, options: QueryOptions = {}): Promise<QueryResult<Target>> {
    refuseUnknownOptions("query", options, QUERY_OPTIONS);
    return Request.run<QueryGraph<Target>>(this.#state, options, NO_ANSWER, async (request) =>
      (await import("./query.ts")).query(request, expression, options),
    );
  }

  /** Answers a query over the targets as the flags configure them. Runs no action. */
  async cquery(expression: string, options: QueryOptions = {}): Promise<QueryResult<ConfiguredNode>> {
    refuseUnknownOptions("cquery", options, QUERY_OPTIONS);
    return Request.run<QueryGraph<ConfiguredNode>>(this.#state, options, NO_ANSWER, async (request) =>
      (await import("./query.ts")).cquery(request, expression, options),
    );
  }

  /** The actions of the targets that a query finds, filtered by `mnemonic`, `inputs` and `outputs`. Runs none. */
  async aquery(expression: string, options: ActionQueryOptions = {}): Promise<ActionQueryResult> {
    refuseUnknownOptions("aquery", options, [...QUERY_OPTIONS, "includeAspects"]);
    const empty: Omit<ActionQueryResult, keyof Result> = { actions: [], configurations: new Map() };
    return Request.run(this.#state, options, empty, async (request) =>
      (await import("./query.ts")).aquery(request, expression, options),
    );
  }

  /** The rule targets that a change reaches, each with the reason. It touches neither the working tree nor git's files. */
  async affected(change: Change, options: AffectedOptions = {}): Promise<AffectedResult> {
    refuseUnknownOptions("affected", options, [...CHANGE_OPTIONS, "patterns", "testsOnly"]);
    return Request.run(this.#state, options, { targets: [] }, async (request) => ({
      targets: await (await import("./affected.ts")).affected(request, change, options),
    }));
  }

  /** A hash for each target that changes with all that can change it, and is the same in every checkout. */
  async targetHashes(patterns: readonly string[], options: ChangeOptions = {}): Promise<TargetHashesResult> {
    refuseUnknownOptions("targetHashes", options, CHANGE_OPTIONS);
    return Request.run(this.#state, options, { hashes: new Map() }, async (request) => ({
      hashes: await (await import("./survey.ts")).targetHashes(request, patterns, options),
    }));
  }

  /** The rules of each file's package that name it. For an exported file that has none, the rules elsewhere that do. */
  async owners(files: readonly string[], options: RequestOptions = {}): Promise<OwnersResult> {
    refuseUnknownOptions("owners", options, REQUEST_OPTIONS);
    return Request.run(this.#state, options, { owners: new Map() }, async (request) => ({
      owners: await (await import("./owners.ts")).owners(request, files, options),
    }));
  }

  /**
   * Follows the files that calls read, from its first round on: `for await (const _ of ws.watch()) await ws.build(...)`.
   * Meanwhile, calls check only the files that have been reported, and so are quicker.
   */
  watch(options: WatchOptions = {}): Watch {
    refuseUnknownOptions("watch", options, ["signal"]);
    return watch(this.#state, options);
  }

  /** Brings the outputs of the targets up to date. Builds of one workspace take turns, across processes too. */
  async build(patterns: readonly string[], options: BuildOptions = {}): Promise<BuildResult> {
    refuseUnknownOptions("build", options, [...REQUEST_OPTIONS, "aspects", "explain"]);
    return Request.run(this.#state, options, NOTHING_BUILT, (request) => build(request, patterns, options));
  }

  /** Builds the targets, and runs those that are tests. A test that fails is a result, not a diagnostic. */
  async test(patterns: readonly string[], options: TestOptions = {}): Promise<TestResult> {
    refuseUnknownOptions("test", options, [...REQUEST_OPTIONS, "aspects", "explain", "coverage"]);
    return test(this.#state, patterns, options);
  }

  /** Fetches the external repositories that building the targets would need, and any that the options name. */
  async fetch(patterns: readonly string[], options: FetchOptions = {}): Promise<FetchResult> {
    refuseUnknownOptions("fetch", options, [...REQUEST_OPTIONS, "repositories", "all", "force"]);
    return Request.run(this.#state, options, { repositories: new Map() }, (request) =>
      fetch(request, patterns, options),
    );
  }

  /** Removes the outputs, the links to them, and what is remembered of past builds. */
  async clean(options: CleanOptions = {}): Promise<Result> {
    refuseUnknownOptions("clean", options, [...REQUEST_OPTIONS, "expunge"]);
    return Request.run(this.#state, options, {}, (request) => clean(request, options));
  }

  /** Where the outputs of a build with these flags go. */
  async info(options: RequestOptions = {}): Promise<InfoResult> {
    refuseUnknownOptions("info", options, REQUEST_OPTIONS);
    return Request.run<Pick<InfoResult, "paths">>(this.#state, options, { paths: undefined }, async (request) => ({
      paths: await workspacePaths(request),
    }));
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
