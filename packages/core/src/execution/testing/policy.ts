import type { TestProperties } from "../../analysis/launch.ts";
import { BuildError } from "../../diagnostic/diagnostic.ts";
import { type FlagValues, parseFlag } from "../../loading/flag.ts";
import { regexFilter } from "../../loading/regex-filter.ts";
import { requirementEditor } from "../requirements.ts";

/** Seconds, by the value of a test's `timeout`. */
export const TIMEOUTS: Readonly<Record<string, number>> = { short: 60, moderate: 300, long: 900, eternal: 3600 };

export const TEST_MNEMONIC = "TestRunner";

const FLAKY_ATTEMPTS = 3;
const MAX_SHARDS = 50;

/** How one test is run, once its attributes and the flags have both had their say. */
export interface TestPolicy {
  readonly timeoutSeconds: number;
  /** Zero for a test that is not sharded, which is not told that it is one of one. */
  readonly shards: number;
  readonly runs: number;
  readonly attempts: number;
  /** No other test or action may run meanwhile. */
  readonly exclusive: boolean;
  /** It may not be sent to another machine. */
  readonly isLocal: boolean;
  /** Which earlier results may stand. */
  readonly reuses: "nothing" | "passes" | "everything";
}

export type TestPolicies = (label: string, test: TestProperties) => TestPolicy;

/** Checks the flags, and returns what they make of any test. */
export function testPolicies(flags: FlagValues): TestPolicies {
  const timeouts = timeoutsOf(flags.string("test_timeout"));
  const runsOf = countsByLabel(flags, "runs_per_test");
  const attemptsOf = countsByLabel(flags, "flaky_test_attempts");
  const isStreamed = flags.string("test_output") === "streamed";
  const forcedShards = isStreamed ? 0 : forcedShardsOf(flags.string("test_sharding_strategy"));
  const caching = flags.string("cache_test_results");
  const alwaysCaches = caching === "auto" ? undefined : parseFlag("cache_test_results", { type: "bool" }, caching);
  const editRequirements = requirementEditor(flags);

  return (label, { timeout, shardCount, flaky, tags, requirements: declared }) => {
    const requirements = editRequirements(TEST_MNEMONIC, declared);
    const runs = runsOf(label) ?? 1;
    const shards = forcedShards ?? Math.max(shardCount, 0);
    if (shards > MAX_SHARDS) {
      throw new BuildError("invalid-attribute", `${label} has ${shards} shards, but at most ${MAX_SHARDS} are allowed`);
    }
    const mustRun = tags.includes("external") || alwaysCaches === false || (runs > 1 && !alwaysCaches);
    return {
      timeoutSeconds: timeouts[timeout] as number,
      shards: shards > 1 ? shards : 0,
      runs,
      attempts: attemptsOf(label) ?? (flaky ? FLAKY_ATTEMPTS : 1),
      exclusive:
        isStreamed ||
        flags.string("test_strategy") === "exclusive" ||
        "exclusive" in requirements ||
        "exclusive-if-local" in requirements,
      isLocal: isStreamed || "exclusive" in requirements,
      reuses: mustRun ? "nothing" : alwaysCaches ? "everything" : "passes",
    };
  };
}

function timeoutsOf(text: string): Readonly<Record<string, number>> {
  if (text === "") return TIMEOUTS;
  const values = text.split(",");
  if ((values.length !== 1 && values.length !== 4) || !values.every((value) => /^-?\d+$/.test(value))) {
    throw new BuildError("invalid-flag", `--test_timeout=${text}: expected seconds, as one number or four`);
  }
  return Object.fromEntries(
    Object.entries(TIMEOUTS).map(([name, usual], index) => {
      const seconds = Number(values[index] ?? values[0]);
      return [name, seconds > 0 ? seconds : usual];
    }),
  );
}

function forcedShardsOf(strategy: string): number | undefined {
  if (strategy === "explicit") return undefined;
  if (strategy === "disabled") return 0;
  if (/^forced=\d+$/.test(strategy)) return Number(strategy.slice("forced=".length));
  throw new BuildError(
    "invalid-flag",
    `--test_sharding_strategy=${strategy}: expected explicit, disabled or forced=COUNT`,
  );
}

/** Reads uses of a flag as `COUNT` or `REGEX@COUNT`. The last that matches a label stands. */
function countsByLabel(flags: FlagValues, name: string): (label: string) => number | undefined {
  const rules = flags.list(name).map((text) => {
    const at = text.lastIndexOf("@");
    const count = text.slice(at + 1);
    const isDefault = count === "default";
    if (!isDefault && !/^[1-9]\d{0,5}$/.test(count)) {
      throw new BuildError("invalid-flag", `--${name}=${text}: expected a positive COUNT, or REGEX@COUNT`);
    }
    return { matches: regexFilter(name, text.slice(0, Math.max(at, 0))), count: isDefault ? undefined : Number(count) };
  });
  return (label) => rules.findLast(({ matches }) => matches(label))?.count;
}
