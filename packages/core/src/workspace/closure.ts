import { checkConflicts } from "../analysis/action-conflicts.ts";
import type { ConfiguredTarget } from "../analysis/configured-target.ts";
import { walkTargets } from "../analysis/reachable.ts";
import type { Diagnostic } from "../diagnostic/diagnostic.ts";
import { TimeSlice } from "../graph/time-slice.ts";

/** Some analysed targets and all that they depend on, among whose actions there is no conflict. */
export interface Closure {
  readonly roots: readonly ConfiguredTarget[];
  readonly reachable: readonly ConfiguredTarget[];
  readonly warnings: readonly Diagnostic[];
}

/** Configured targets are immutable, so the last closure stands for as long as its roots are the same objects. */
export async function closureOf(roots: readonly ConfiguredTarget[], last: Closure | undefined): Promise<Closure> {
  if (last?.roots.length === roots.length && last.roots.every((root, index) => root === roots[index])) return last;
  const reachable: ConfiguredTarget[] = [];
  const warnings: Diagnostic[] = [];
  const slice = new TimeSlice();
  for (const target of walkTargets(roots)) {
    if (target.warnings.length > 0) warnings.push(...target.warnings);
    if (reachable.push(target) % 256 === 0 && slice.isOver) await slice.next();
  }
  await checkConflicts(reachable);
  return { roots, reachable, warnings };
}
