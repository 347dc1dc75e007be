import type { ExecutorPlugin, Loader, RulePack } from "@buildgraph/core";
import { remoteExecution } from "@buildgraph/remote";
import { ccRules } from "@buildgraph/rules-cc";
import { genericRules } from "@buildgraph/rules-generic";
import { haskellRules } from "@buildgraph/rules-haskell";
import { repoRules } from "@buildgraph/rules-repo";
import { starlarkLoader } from "@buildgraph/starlark/build";

/** The parts that the command builds with. */
export interface Defaults {
  readonly loader: Loader;
  readonly rules: readonly RulePack[];
  readonly executorPlugins: readonly ExecutorPlugin[];
}

/** The Starlark loader, every rule pack and the remote executor. Start from these to add a pack of your own. */
export function defaults(): Defaults {
  return {
    loader: starlarkLoader(),
    rules: [repoRules(), genericRules(), ccRules(), haskellRules()],
    executorPlugins: [remoteExecution()],
  };
}
