import type { FlagDefinition, Flags, FlagValue } from "@buildgraph/core";

/** A flag that the command reads itself, rather than passing it to the workspace. */
export type CommandFlag = Omit<FlagDefinition, "scope" | "forTools">;

/** Command flags by name. */
export type CommandFlags = Readonly<Record<string, CommandFlag>>;

/** One mention of a flag, under its own name and with a value of its type. */
export interface FlagUse {
  readonly name: string;
  readonly value: FlagValue;
  /** The line of the `.bazelrc` that has it, for a flag that may yet be refused. */
  readonly place?: string | undefined;
}

/** The outcome of many uses: most lists gather, and otherwise the last use stands. */
export function mergeUses(
  uses: readonly FlagUse[],
  definitions: ReadonlyMap<string, CommandFlag>,
): Record<string, FlagValue> {
  const values = new Map<string, FlagValue>();
  for (const { name, value } of uses) {
    const earlier = definitions.get(name)?.replaces ? undefined : values.get(name);
    values.set(name, typeof value === "object" && typeof earlier === "object" ? [...earlier, ...value] : value);
  }
  return Object.fromEntries(values);
}

/** Reads flags by type. One that was not given has its default. */
export class FlagReader {
  readonly #definitions: ReadonlyMap<string, CommandFlag>;
  readonly #values: Flags;

  constructor(definitions: ReadonlyMap<string, CommandFlag>, values: Flags) {
    this.#definitions = definitions;
    this.#values = values;
  }

  has(name: string): boolean {
    return this.#values[name] !== undefined;
  }

  bool(name: string): boolean {
    return this.#get(name, false);
  }

  int(name: string): number {
    return this.#get(name, 0);
  }

  string(name: string): string {
    return this.#get(name, "");
  }

  list(name: string): readonly string[] {
    return this.#get(name, []);
  }

  #get<T>(name: string, empty: T): T {
    const definition = this.#definitions.get(name);
    if (!definition) throw new TypeError(`--${name} is not a flag of this command`);
    return (this.#values[name] ?? definition.default ?? empty) as T;
  }
}
