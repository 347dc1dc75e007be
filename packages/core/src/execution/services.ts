import { setMaxListeners } from "node:events";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { BuildFiles } from "./build-files.ts";
import { DeferredOutputs } from "./deferred-outputs.ts";
import type { ExecutionRoot } from "./execution-root.ts";
import type { Executors } from "./executors.ts";
import { FileReader } from "./file-reader.ts";
import type { ExecutionHost } from "./host.ts";
import { Freshness } from "./record/freshness.ts";
import { Reporter } from "./reporter.ts";
import { type RequirementEditor, requirementEditor } from "./requirements.ts";
import { StrategyTable } from "./strategies.ts";

/** What the actions of one build share. */
export class Services {
  readonly host: ExecutionHost;
  /** Aborted when the build is, or has failed without `--keep_going`. */
  readonly signal: AbortSignal;
  readonly strategies: StrategyTable;
  readonly editRequirements: RequirementEditor;
  readonly files: BuildFiles;
  readonly deferred: DeferredOutputs;
  readonly freshness: Freshness;
  readonly reporter: Reporter;
  #executors: Promise<Executors> | undefined;

  constructor(host: ExecutionHost, root: ExecutionRoot, signal: AbortSignal, totalActions: () => number) {
    setMaxListeners(0, signal);
    this.host = host;
    this.signal = signal;
    this.strategies = new StrategyTable(host.flags);
    this.editRequirements = requirementEditor(host.flags);
    this.files = new BuildFiles(root, new FileReader(host.records.digests));
    this.deferred = new DeferredOutputs(this.files, async (downloads) => {
      const { store } = await this.executors();
      if (!store?.download) throw new BuildError("io", "it was left in a remote store, which this build does not use");
      await store.download(downloads, signal);
    });
    this.freshness = new Freshness(host.records, this.files, this.deferred);
    this.reporter = new Reporter(host, totalActions);
  }

  executors(): Promise<Executors> {
    this.#executors ??= import("./executors.ts").then(({ openExecutors }) =>
      openExecutors(this.host, this.files.root, this.strategies.jobs),
    );
    return this.#executors;
  }

  async close(): Promise<void> {
    // A failure to open has been reported by whichever action asked first.
    const executors = await this.#executors?.catch(() => undefined);
    await executors?.close();
  }
}
