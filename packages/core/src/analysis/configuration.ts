import { fromJS, Map as ImmutableMap, is, List } from "immutable";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { sha256 } from "../files/digest.ts";
import { sameData } from "../graph/equality.ts";
import type { Service } from "../graph/node-kind.ts";
import { compareText, type Label } from "../label/label.ts";
import { type FlagDefinition, type FlagValue, flagDefault } from "../loading/flag.ts";

/** The options that differ from their defaults, by flag name or by the label of a build setting. */
type Options = ImmutableMap<string, unknown>;

/** Changes to a configuration. `undefined` puts an option back to its default. */
export type OptionChanges = Iterable<readonly [name: string, value: FlagValue | undefined]>;

/** A target in a configuration. Interned, so that it can key a node. */
export interface ConfiguredKey {
  readonly label: Label;
  readonly configuration: Configuration;
  /** The rule's own transition has been applied already, and would give yet another result if applied again. */
  readonly settled: boolean;
}

/** The options under which targets are analysed. Interned within a workspace: compare with `===`. */
export class Configuration {
  /** Identifies the options, in hexadecimal. */
  readonly checksum: string;
  /** Whether this is the configuration of tools, which run during the build. */
  readonly isTool: boolean;
  /** The name of its directory in `bazel-out`, such as `k8-fastbuild`. */
  readonly mnemonic: string;
  /** Where its outputs go, relative to the execution root. */
  readonly binDirectory: string;
  /** The values of `--define`. */
  readonly defines: ReadonlyMap<string, string>;
  readonly #options: Options;
  /** The options of the request. Directories are named by the difference, so a new flag moves no output. */
  readonly #baseline: Options;
  readonly #table: ConfigurationTable;
  readonly #keys = [new Map<Label, ConfiguredKey>(), new Map<Label, ConfiguredKey>()] as const;
  /** Every target asks for the same few options. */
  readonly #values = new Map<string, FlagValue | undefined>();
  #forTools: Configuration | undefined;

  constructor(table: ConfigurationTable, options: Options, baseline: Options, isTool: boolean) {
    this.#table = table;
    this.#options = options;
    this.#baseline = baseline;
    this.isTool = isTool;
    this.checksum = sha256(JSON.stringify([isTool, this.entries()]));
    const changed = [...new Set([...options.keys(), ...baseline.keys()])]
      .filter((name) => name !== "cpu" && name !== "compilation_mode" && !is(options.get(name), baseline.get(name)))
      .sort(compareText);
    const difference = sha256(JSON.stringify(changed.map((name) => [name, options.get(name)])));
    const suffix = (isTool ? "-exec" : "") + (changed.length > 0 ? `-ST-${difference.slice(0, 12)}` : "");
    this.mnemonic = `${this.string("cpu").replace(/[^\w.+-]/g, "_")}-${this.compilationMode}${suffix}`;
    this.binDirectory = `bazel-out/${this.mnemonic}/bin`;
    this.defines = new Map(this.list("define").map(splitDefine));
  }

  get compilationMode(): "fastbuild" | "dbg" | "opt" {
    return this.get("compilation_mode") as "fastbuild" | "dbg" | "opt";
  }

  /** The names of all the flags that a configuration has, build settings aside. */
  get flagNames(): string[] {
    return [...this.#table.definitions.keys()];
  }

  /** A flag's value. For a build setting, named by its label, nothing unless it differs from the default. */
  get(name: string): FlagValue | undefined {
    let value = this.#values.get(name);
    if (value === undefined) {
      const set = this.#options.get(name);
      const definition = this.#table.definitions.get(name);
      value = ((List.isList(set) ? set.toArray() : set) ?? (definition && flagDefault(definition))) as FlagValue;
      this.#values.set(name, value);
    }
    return value;
  }

  bool(name: string): boolean {
    return this.get(name) === true;
  }

  string(name: string): string {
    return String(this.get(name) ?? "");
  }

  list(name: string): readonly string[] {
    return (this.get(name) ?? []) as readonly string[];
  }

  /** The options that differ from their defaults, sorted by name. */
  entries(): [name: string, value: FlagValue][] {
    return [...this.#options.keys()].sort(compareText).map((name) => [name, this.get(name) as FlagValue]);
  }

  /** This configuration with some options changed. */
  with(changes: OptionChanges): Configuration {
    return this.#table.intern(this.#table.change(this.#options, changes), this.#baseline, this.isTool);
  }

  /** The configuration of the tools that this one's actions run. */
  forTools(): Configuration {
    const table = this.#table;
    this.#forTools ??= table.intern(table.toolOptions(this.#options), table.toolOptions(this.#baseline), true);
    return this.#forTools;
  }

  key(label: Label, settled = false): ConfiguredKey {
    const keys = this.#keys[settled ? 1 : 0];
    let key = keys.get(label);
    if (!key) {
      key = { label, configuration: this, settled };
      keys.set(label, key);
    }
    return key;
  }

  toJSON(): string {
    return this.checksum;
  }
}

/** The configurations of one workspace. */
export class ConfigurationTable {
  readonly definitions: ReadonlyMap<string, FlagDefinition>;
  #interned = ImmutableMap<List<unknown>, Configuration>();

  constructor(flags: ReadonlyMap<string, FlagDefinition>) {
    this.definitions = new Map([...flags].filter(([, { scope }]) => scope === "configuration"));
  }

  /** The configuration of a request. */
  topLevel(changes: OptionChanges): Configuration {
    const options = this.change(ImmutableMap(), changes);
    return this.intern(options, options, false);
  }

  intern(options: Options, baseline: Options, isTool: boolean): Configuration {
    const key = List([options, baseline, isTool]);
    const configuration = this.#interned.get(key) ?? new Configuration(this, options, baseline, isTool);
    this.#interned = this.#interned.set(key, configuration);
    return configuration;
  }

  change(options: Options, changes: OptionChanges): Options {
    return options.withMutations((changed) => {
      for (const [name, value] of changes) {
        const definition = this.definitions.get(name);
        if (value === undefined || (definition && sameData(value, flagDefault(definition)))) changed.delete(name);
        else changed.set(name, fromJS(value));
      }
    });
  }

  toolOptions(options: Options): Options {
    const changes = [...this.definitions].flatMap(([name, { forTools }]): [string, FlagValue | undefined][] => {
      if (forTools === undefined) return [];
      const source = forTools ? this.definitions.get(forTools) : undefined;
      const value = forTools ? options.get(forTools) : undefined;
      return [
        [
          name,
          ((List.isList(value) ? value.toArray() : value) as FlagValue | undefined) ?? (source && flagDefault(source)),
        ],
      ];
    });
    return this.change(options, changes);
  }
}

export const CONFIGURATIONS: Service<ConfigurationTable> = { name: "configurations" };

export function splitDefine(text: string): [name: string, value: string] {
  const equals = text.indexOf("=");
  if (equals < 1) throw new BuildError("invalid-flag", `--define=${text}: expected NAME=VALUE`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}
