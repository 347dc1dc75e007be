import { availableParallelism } from "node:os";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";
import type { FlagValues } from "../loading/flag.ts";
import { regexFilter } from "../loading/regex-filter.ts";
import type { Spawn, Strategy } from "./executor.ts";
import type { Requirements } from "./requirements.ts";

const DEFAULT: readonly Strategy[] = ["remote", "sandboxed", "local"];

/** Bazel's names. A persistent worker only saves time, so its actions run as any other. */
const NAMES: ReadonlyMap<string, readonly Strategy[]> = new Map<string, readonly Strategy[]>([
  ["remote", ["remote"]],
  ["dynamic", DEFAULT],
  ["sandboxed", ["sandboxed"]],
  ["linux-sandbox", ["sandboxed"]],
  ["darwin-sandbox", ["sandboxed"]],
  ["processwrapper-sandbox", ["symlink-tree"]],
  ["local", ["local"]],
  ["standalone", ["local"]],
  ["worker", []],
]);

const FORBIDDEN_BY: Readonly<Record<Strategy, readonly string[]>> = {
  remote: ["local", "no-remote", "no-remote-exec"],
  sandboxed: ["local", "no-sandbox"],
  "symlink-tree": ["local", "no-sandbox"],
  local: [],
};

/** What the flags say about how, and how many at a time, actions run. Making one checks them. */
export class StrategyTable {
  /** Absent for `auto`. */
  readonly jobs: number | undefined;
  readonly #byMnemonic = new Map<string, readonly Strategy[] | undefined>();
  readonly #byDescription: readonly {
    readonly matches: (description: string) => boolean;
    readonly strategies: readonly Strategy[] | undefined;
  }[];

  constructor(flags: FlagValues) {
    this.jobs = parseJobs(flags.string("jobs"));
    this.#byMnemonic.set("", parseStrategies("spawn_strategy", flags.string("spawn_strategy")));
    this.#byMnemonic.set("Genrule", parseStrategies("genrule_strategy", flags.string("genrule_strategy")));
    for (const [mnemonic, strategies] of assignments(flags, "strategy")) this.#byMnemonic.set(mnemonic, strategies);
    this.#byDescription = assignments(flags, "strategy_regexp").map(([pattern, strategies]) => ({
      matches: regexFilter("strategy_regexp", pattern),
      strategies,
    }));
  }

  /** If requirements forbid all that the flags name, the requirements win. */
  for(
    { mnemonic, description }: Pick<Spawn, "mnemonic" | "description">,
    requirements: Requirements,
  ): readonly Strategy[] {
    const named =
      this.#byDescription.findLast(({ matches }) => matches(description))?.strategies ??
      this.#byMnemonic.get(mnemonic) ??
      this.#byMnemonic.get("");
    const isAllowed = (strategy: Strategy): boolean => !FORBIDDEN_BY[strategy].some((tag) => tag in requirements);
    const chosen = named?.filter(isAllowed) ?? [];
    return chosen.length > 0 ? chosen : DEFAULT.filter(isAllowed);
  }
}

/** Reads the uses of a flag as `SUBJECT=STRATEGIES`, where the subject may be left out. */
function assignments(flags: FlagValues, flag: string): [subject: string, strategies: Strategy[] | undefined][] {
  return flags.list(flag).map((entry) => {
    const equals = entry.lastIndexOf("=");
    return [entry.slice(0, Math.max(equals, 0)), parseStrategies(flag, entry.slice(equals + 1))];
  });
}

/** An empty list leaves the choice to a more general flag. */
function parseStrategies(flag: string, names: string): Strategy[] | undefined {
  if (names === "") return undefined;
  return names.split(",").flatMap((name) => {
    const meaning = NAMES.get(name);
    if (meaning) return meaning;
    throw new BuildError("invalid-flag", `--${flag}: the strategy '${name}' is not supported`, {
      hint: spellingHint(name, NAMES.keys()) ?? "use remote, sandboxed or local",
    });
  });
}

/** Nothing for `auto`. */
export function parseJobs(text: string, flag = "jobs"): number | undefined {
  if (text === "auto" || text === "0") return undefined;
  if (/^\d+$/.test(text) && Number(text) > 0) return Number(text);
  const [, operator, operand = "0"] = /^(?:auto|HOST_CPUS)(?:([-*])(\d*\.?\d+))?$/.exec(text) ?? [undefined, "?"];
  if (operator === "?") {
    throw new BuildError("invalid-flag", `--${flag}=${text}: expected a positive number, auto, or as in HOST_CPUS*.5`);
  }
  const cpus = availableParallelism();
  return Math.max(1, Math.round(operator === "*" ? cpus * Number(operand) : cpus - Number(operand)));
}
