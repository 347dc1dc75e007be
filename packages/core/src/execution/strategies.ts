import { availableParallelism } from "node:os";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";
import type { FlagValues } from "../loading/flag.ts";
import type { Strategy } from "./executor.ts";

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
  readonly #byMnemonic = new Map<string, readonly Strategy[]>();

  constructor(flags: FlagValues) {
    this.jobs = parseJobs(flags.string("jobs"));
    this.#set("", "spawn_strategy", flags.string("spawn_strategy"));
    this.#set("Genrule", "genrule_strategy", flags.string("genrule_strategy"));
    for (const entry of flags.list("strategy")) {
      const equals = entry.indexOf("=");
      this.#set(entry.slice(0, Math.max(equals, 0)), "strategy", entry.slice(equals + 1));
    }
  }

  /** If requirements forbid all that the flags name, the requirements win. */
  for(mnemonic: string, requirements: Readonly<Record<string, string>>): readonly Strategy[] {
    const isAllowed = (strategy: Strategy): boolean => !FORBIDDEN_BY[strategy].some((tag) => tag in requirements);
    const chosen = (this.#byMnemonic.get(mnemonic) ?? this.#byMnemonic.get("") ?? DEFAULT).filter(isAllowed);
    return chosen.length > 0 ? chosen : DEFAULT.filter(isAllowed);
  }

  #set(mnemonic: string, flag: string, names: string): void {
    if (names === "") {
      this.#byMnemonic.delete(mnemonic);
      return;
    }
    const strategies = names.split(",").flatMap((name) => {
      const meaning = NAMES.get(name);
      if (meaning) return meaning;
      throw new BuildError("invalid-flag", `--${flag}: the strategy '${name}' is not supported`, {
        hint: spellingHint(name, NAMES.keys()) ?? "use remote, sandboxed or local",
      });
    });
    this.#byMnemonic.set(mnemonic, strategies);
  }
}

export function isCacheable(requirements: Readonly<Record<string, string>>): boolean {
  return !("no-cache" in requirements || "local" in requirements);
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
