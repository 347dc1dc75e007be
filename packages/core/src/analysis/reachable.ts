import type { ConfiguredTarget } from "./configured-target.ts";

/** The targets and everything that their analysis used, each once. */
export function reachableTargets(roots: readonly ConfiguredTarget[]): ConfiguredTarget[] {
  const seen = new Set(roots);
  for (const target of seen) for (const dependency of target.dependencies) seen.add(dependency);
  return [...seen];
}
