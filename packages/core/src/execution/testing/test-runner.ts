import { availableParallelism } from "node:os";
import PQueue from "p-queue";
import { asBuildError } from "../../diagnostic/diagnostic.ts";
import { parseJobs } from "../strategies.ts";
import { collectCoverage } from "./coverage.ts";
import { isFailure, type TestRun, type TestStatus, type TestSummary } from "./results.ts";
import { performRun, type TestHost } from "./test-run.ts";
import type { PlannedTest } from "./test-task.ts";

/** From the best to the worst. */
const RANKING: readonly TestRun["status"][] = ["passed", "flaky", "timeout", "failed"];

/** Runs the tests of one call within its execution. */
export class TestRunner {
  readonly #host: TestHost;
  readonly #shared: PQueue;
  readonly #exclusive = new PQueue({ concurrency: 1 });
  readonly #coverage = new PQueue({ concurrency: availableParallelism() });

  constructor(host: TestHost) {
    this.#host = host;
    const jobs = parseJobs(host.flags.string("local_test_jobs"), "local_test_jobs");
    this.#shared = new PQueue({ concurrency: jobs ?? Number.POSITIVE_INFINITY });
  }

  /** Runs every shard and repetition of a test. There is no summary if that was cut short before any failed. */
  async run(test: PlannedTest): Promise<TestSummary | undefined> {
    const { flags, execution } = this.#host;
    const { shards, runs: repetitions, exclusive } = test.policy;
    const label = String(test.label);
    const pending = Array.from({ length: Math.max(shards, 1) * repetitions }, (_, index) =>
      (exclusive ? this.#exclusive : this.#shared).add(async () => {
        const position = { shard: Math.floor(index / repetitions) + 1, run: (index % repetitions) + 1 };
        const run = await performRun(test, position, this.#host);
        if (run) this.#host.emit({ type: "test-run-finished", label, run });
        if (run && isFailure(run.status) && !flags.bool("test_keep_going")) execution.stop();
        return run;
      }),
    );
    const runs = (await Promise.all(pending)).filter((run) => run !== undefined);
    const status = statusOf(runs, flags.bool("runs_per_test_detects_flakes"));
    if (runs.length < pending.length && !isFailure(status)) return undefined;
    return {
      label,
      status,
      cached: runs.every(({ cached }) => cached),
      durationMs: runs.reduce((longest, { durationMs }) => Math.max(longest, durationMs), 0),
      runs,
      coverage: test.instrumented && (await this.#coverage.add(() => this.#collect(test, runs))),
    };
  }

  async #collect(test: PlannedTest, runs: readonly TestRun[]): Promise<string | undefined> {
    try {
      return await collectCoverage(test, runs, this.#host);
    } catch (error) {
      this.#host.signal.throwIfAborted();
      this.#host.fail(asBuildError(error).within({ target: String(test.label) }, `coverage of ${test.label}: `));
      return undefined;
    }
  }
}

/** The worst of the runs. Where flakes are detected, a failure counts as one if another run of its shard passed. */
function statusOf(runs: readonly TestRun[], detectsFlakes: boolean): TestStatus {
  const passedShards = new Set(
    runs.filter(({ status }) => detectsFlakes && !isFailure(status)).map(({ shard }) => shard),
  );
  const statuses = new Set(
    runs.map(({ status, shard }) => (isFailure(status) && passedShards.has(shard) ? "flaky" : status)),
  );
  return RANKING.findLast((status) => statuses.has(status)) ?? "no-status";
}
