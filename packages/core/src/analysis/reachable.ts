import type { ConfiguredTarget } from "./configured-target.ts";

/** The targets and everything that their analysis used, each once. */
export function reachableTargets(roots: readonly ConfiguredTarget[]): ConfiguredTarget[] {
  return [...walkTargets(roots)];
}

/** As `reachableTargets`, one at a time, for a caller that gives way to the event loop. */
export function* walkTargets(roots: readonly ConfiguredTarget[]): Iterable<ConfiguredTarget> {
  const seen = new Set(roots);
  for (const target of seen) {
    for (const dependency of target.dependencies) seen.add(dependency);
    yield target;
  }
}
