import { BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";

/** The value of one flag. */
export type FlagValue = boolean | number | string | readonly string[];

/**
 * Flags by Bazel's names, without dashes: `{ compilation_mode: "opt", define: ["a=b"] }`.
 * A build setting goes by its label: `{ "//:colour": "blue" }`.
 */
export type Flags = Readonly<Record<string, FlagValue | undefined>>;

/** Declares a flag, for the library and the command alike. */
export interface FlagDefinition {
  /** A `list` takes each use of the flag as one more element. */
  readonly type: "bool" | "int" | "string" | "list";
  /**
   * Who reads it:
   * - `configuration`: rules. Several values can be analysed side by side.
   * - `workspace`: loading and analysis, through `workspaceFlag`. A change recomputes whatever read it.
   * - `request`: one call, after analysis.
   */
  readonly scope: "configuration" | "workspace" | "request";
  readonly help: string;
  /** By default false, zero or empty. */
  readonly default?: FlagValue;
  readonly choices?: readonly string[];
  /** A one-letter name on the command line. */
  readonly short?: string;
  /** Other names that Bazel has had for it. */
  readonly aliases?: readonly string[];
  /** A list whose elements may also be joined by commas. */
  readonly commaSeparated?: boolean;
  /** A list of which each use on a command line replaces the one before, instead of adding to it. */
  readonly replaces?: boolean;
  /** The flag whose value this one takes in the configuration of tools, or `false` to take its default there. */
  readonly forTools?: string | false;
}

/** Flag definitions by name. */
export type FlagDefinitions = Readonly<Record<string, FlagDefinition>>;

const EMPTY_VALUES = { bool: false, int: 0, string: "", list: [] } as const;
const TRUTH: ReadonlyMap<string, boolean> = new Map([
  ...["true", "t", "yes", "y", "1"].map((word) => [word, true] as const),
  ...["false", "f", "no", "n", "0"].map((word) => [word, false] as const),
]);

export function flagDefault(definition: FlagDefinition): FlagValue {
  return definition.default ?? EMPTY_VALUES[definition.type];
}

/** Checks a value against a flag's type, and reads it from text where it is text. */
export function parseFlag(
  name: string,
  definition: Pick<FlagDefinition, "type" | "choices" | "commaSeparated">,
  value: unknown,
): FlagValue {
  const refuse = (expected: string): never => {
    throw new BuildError("invalid-flag", `--${name}=${String(value)}: expected ${expected}`);
  };
  switch (definition.type) {
    case "bool":
      return TRUTH.get(String(value).toLowerCase()) ?? refuse("true or false");
    case "int":
      return /^[-+]?(\d+|0x[\da-f]+)$/i.test(String(value)) ? Number(value) : refuse("an integer");
    case "string": {
      const text = typeof value === "object" ? refuse("a single value") : String(value);
      return !definition.choices || definition.choices.includes(text)
        ? text
        : refuse(`one of ${definition.choices.join(", ")}`);
    }
    case "list": {
      const items = (Array.isArray(value) ? value : [value]).map(String);
      return definition.commaSeparated ? items.flatMap((item) => item.split(",")).filter(Boolean) : items;
    }
  }
}

/** Whether a flag's name is the label of a build setting. */
function isBuildSettingName(name: string): boolean {
  return name.startsWith("//") || name.startsWith("@");
}

/** The flags of one call, checked against their definitions. Reading one that was not given yields its default. */
export class FlagValues {
  readonly definitions: ReadonlyMap<string, FlagDefinition>;
  /** Values given for build settings, by label as written. Only loading can tell their types. */
  readonly buildSettings: ReadonlyMap<string, FlagValue>;
  readonly #values = new Map<string, FlagValue>();

  constructor(definitions: ReadonlyMap<string, FlagDefinition>, flags: Flags) {
    const buildSettings = new Map<string, FlagValue>();
    this.definitions = definitions;
    this.buildSettings = buildSettings;
    for (const [name, value] of Object.entries(flags)) {
      if (value === undefined) continue;
      if (isBuildSettingName(name)) buildSettings.set(name, value);
      else this.#values.set(name, parseFlag(name, this.#definition(name), value));
    }
  }

  /** Whether the caller gave this flag. */
  has(name: string): boolean {
    return this.#values.has(name);
  }

  get(name: string): FlagValue {
    return this.#values.get(name) ?? flagDefault(this.#definition(name));
  }

  bool(name: string): boolean {
    return this.get(name) as boolean;
  }

  int(name: string): number {
    return this.get(name) as number;
  }

  string(name: string): string {
    return this.get(name) as string;
  }

  list(name: string): readonly string[] {
    return this.get(name) as readonly string[];
  }

  #definition(name: string): FlagDefinition {
    const definition = this.definitions.get(name);
    if (definition) return definition;
    const hint = spellingHint(name, this.definitions.keys());
    throw new BuildError("invalid-flag", `unknown flag --${name}`, { hint });
  }
}
