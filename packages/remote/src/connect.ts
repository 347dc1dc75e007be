import type { Executor, ExecutorSetup } from "@buildgraph/core";
import { Cache } from "./cache.ts";
import { type Endpoint, endpointOf, invalid } from "./endpoint.ts";
import { HttpStore } from "./http-store.ts";
import { type Connection, RemoteExecutor } from "./remote-executor.ts";

/** The executor for one build's flags. Servers are first contacted when a spawn needs them. */
export function connect(setup: ExecutorSetup): Executor {
  const { flags } = setup;
  const executor = flags.string("remote_executor")
    ? endpointOf(setup, "remote_executor", "remote_exec_header")
    : undefined;
  const cache = endpointOf(
    setup,
    flags.string("remote_cache") ? "remote_cache" : "remote_executor",
    "remote_cache_header",
  );
  if (executor && (executor.protocol !== "grpc" || cache.protocol !== "grpc")) {
    throw invalid("remote_executor", "remote execution needs gRPC, for the executor and for its cache");
  }
  return new RemoteExecutor(setup, (signal) =>
    cache.protocol === "http" ? openHttp(setup, cache) : openGrpc(setup, cache, executor, signal),
  );
}

async function openHttp(setup: ExecutorSetup, endpoint: Endpoint): Promise<Connection> {
  const store = new HttpStore(endpoint);
  setup.onClose(() => store.close());
  return { cache: new Cache(endpoint, store), acceptsResults: true, hasOutputPaths: false, execute: undefined };
}

async function openGrpc(
  setup: ExecutorSetup,
  cache: Endpoint,
  executor: Endpoint | undefined,
  signal: AbortSignal,
): Promise<Connection> {
  const [{ Channel }, { GrpcStore }, { checkCapabilities, execute }] = await Promise.all([
    import("./grpc/channel.ts"),
    import("./grpc/store.ts"),
    import("./grpc/execution.ts"),
  ]);
  const open = (endpoint: Endpoint): InstanceType<typeof Channel> => {
    const channel = new Channel(endpoint);
    setup.onClose(() => channel.close());
    return channel;
  };
  const cacheChannel = open(cache);
  const executorChannel = executor && open(executor);
  const ofCache = await checkCapabilities(cacheChannel, "cache", signal);
  const { highVersion } = executorChannel ? await checkCapabilities(executorChannel, "executor", signal) : ofCache;
  return {
    cache: new Cache(cache, new GrpcStore(cacheChannel, ofCache)),
    acceptsResults: ofCache.cache?.update?.enabled ?? false,
    hasOutputPaths: highVersion !== undefined && (highVersion.major > 2 || highVersion.minor > 0),
    execute: executorChannel && ((action, skipCache, abort) => execute(executorChannel, action, skipCache, abort)),
  };
}
