import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import PQueue from "p-queue";
import { asBuildError } from "../diagnostic/diagnostic.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import { diskCachePlugin } from "./disk-cache/disk-cache.ts";
import type { ExecutionRoot } from "./execution-root.ts";
import type { Executor, ExecutorSetup } from "./executor.ts";
import type { ExecutionHost } from "./host.ts";
import { LocalExecutor } from "./local/local-executor.ts";
import { LogFiles } from "./logs.ts";

/** The executors of one build, and the queue in front of them. A build with nothing to run never loads this. */
export interface Executors {
  readonly foremost: Executor;
  /** The foremost that can download. */
  readonly store: Executor | undefined;
  readonly queue: PQueue;
  readonly logs: LogFiles;
  close(): Promise<void>;
}

export async function openExecutors(
  host: ExecutionHost,
  root: ExecutionRoot,
  jobs: number | undefined,
): Promise<Executors> {
  const logs = new LogFiles(resolve(host.layout.work, "logs"));
  const local = new LocalExecutor(host, root);
  const closers: (() => MaybePromise<void>)[] = [() => local.close()];
  const warn: ExecutorSetup["warn"] = (diagnostic) => host.report({ ...diagnostic, severity: "warning" });
  const close = async (): Promise<void> => {
    for (const closer of closers.toReversed()) {
      try {
        await closer();
      } catch (error) {
        warn(asBuildError(error).diagnostic);
      }
    }
  };
  const chain: Executor[] = [host.executor ?? local];
  try {
    for (const plugin of [...host.plugins, diskCachePlugin]) {
      const next = chain[0] as Executor;
      const onClose: ExecutorSetup["onClose"] = (closer) => void closers.push(closer);
      const executor = await plugin.open({ flags: host.flags, root: root.sources, next, warn, onClose });
      if (executor) chain.unshift(executor);
    }
  } catch (error) {
    await close();
    throw error;
  }
  const cpus = availableParallelism();
  const wanted = chain.find((executor) => executor.jobs !== undefined)?.jobs;
  if (wanted !== undefined) local.queue.concurrency = cpus;
  return {
    foremost: chain[0] as Executor,
    store: chain.find((executor) => executor.download),
    queue: new PQueue({ concurrency: jobs ?? wanted ?? cpus }),
    logs,
    close,
  };
}
