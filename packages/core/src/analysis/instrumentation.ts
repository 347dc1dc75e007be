import { depset } from "../depset/depset.ts";
import { regexFilter } from "../loading/regex-filter.ts";
import type { Artifact } from "./artifact.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import type { Info } from "./provider.ts";
import { InstrumentedFilesInfo } from "./providers.ts";
import type { RuleContext } from "./rule-context.ts";

type Context = Pick<RuleContext, "configuration" | "label" | "target" | "allTargets">;

/** Whether coverage is being collected for the sources of the target under analysis, or else for those of `other`. */
export function isInstrumented(ctx: Context, other?: ConfiguredTarget): boolean {
  const { configuration } = ctx;
  if (!configuration.bool("collect_code_coverage")) return false;
  const isTest = other ? other.launch?.test !== undefined : ctx.target.rule.test;
  if (isTest && !configuration.bool("instrument_test_targets")) return false;
  const passes = regexFilter("instrumentation_filter", configuration.string("instrumentation_filter"));
  return passes(String((other ?? ctx).label));
}

/** What a target itself adds to a coverage report. */
export interface Instrumentation {
  readonly sources?: readonly Artifact[] | undefined;
  /** What the coverage tool must read, such as `.gcno` files. */
  readonly metadata?: readonly Artifact[] | undefined;
  /** Where to look for more. By default, in every dependency. */
  readonly dependencies?: readonly ConfiguredTarget[] | undefined;
}

/** The `InstrumentedFilesInfo` of a target: what its dependencies have, and if it is instrumented, its own files. */
export function instrumentedFiles(
  ctx: Context,
  { sources = [], metadata = [], dependencies }: Instrumentation = {},
): Info {
  const below = (dependencies ?? ctx.allTargets()).flatMap((target) => target.get(InstrumentedFilesInfo) ?? []);
  return InstrumentedFilesInfo.create({
    instrumented_files: depset(isInstrumented(ctx) ? sources : [], {
      transitive: below.map((info) => info.instrumented_files),
    }),
    metadata_files: depset(metadata, { transitive: below.map((info) => info.metadata_files) }),
  });
}
