import type { ExecutorPlugin } from "@buildgraph/core";
import { REMOTE_FLAGS } from "./flags.ts";

/**
 * Remote caching and remote execution, for `executorPlugins`. It does nothing, and loads nothing,
 * until the flag `remote_cache` or `remote_executor` names a server.
 */
export function remoteExecution(): ExecutorPlugin {
  return {
    name: "remote",
    flags: REMOTE_FLAGS,
    async open(setup) {
      if (!setup.flags.string("remote_cache") && !setup.flags.string("remote_executor")) return undefined;
      const { connect } = await import("./connect.ts");
      return connect(setup);
    },
  };
}
