import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import { Label, type LabelContext, PackageId } from "../label/label.ts";
import { RepositoryMapping } from "../label/repository-mapping.ts";
import type { AttributeValue } from "../loading/attribute-schema.ts";
import { convertValue } from "../loading/attribute-value.ts";
import { type FlagValue, parseFlag } from "../loading/flag.ts";
import {
  buildSettingNode,
  parseSetting,
  type SettingDefinition,
  settingChange,
  settingValue,
} from "./build-setting.ts";
import { CONFIGURATIONS, type Configuration } from "./configuration.ts";

/** Values of options, keyed as in a transition's `inputs` or `outputs`. */
export type Settings = Readonly<Record<string, unknown>>;

/** The argument of `defineTransition`. */
export interface TransitionDefinition {
  /** Labels of build settings, and `//command_line_option:NAME` for flags. */
  readonly inputs?: readonly string[] | undefined;
  readonly outputs: readonly string[];
  /** Where the labels were written. By default, the main repository. */
  readonly context?: LabelContext | undefined;
  /**
   * Returns a value for every output, or for none to change nothing. To split, returns one such set
   * for each branch, by the branch's key.
   */
  implementation(settings: Settings, attr: Readonly<Record<string, AttributeValue>>): Settings | Map<string, Settings>;
}

/** A change of configuration along a dependency, or on entering a rule. */
export class Transition {
  readonly definition: TransitionDefinition;

  constructor(definition: TransitionDefinition) {
    this.definition = definition;
  }
}

/** Defines a transition, for the `cfg` of a rule or of an attribute. */
export function defineTransition(definition: TransitionDefinition): Transition {
  return new Transition(definition);
}

const NATIVE = "//command_line_option:";

/** The configurations that a transition leads to, by split key. The key is `null` when it does not split. */
export async function applyTransition(
  graph: Graph,
  { definition }: Transition,
  from: Configuration,
  attr: Readonly<Record<string, AttributeValue>>,
): Promise<Map<string | null, Configuration>> {
  const { inputs = [], outputs } = definition;
  const context = definition.context ?? { packageId: PackageId.of("", ""), mapping: RepositoryMapping.identity };
  const names = [...new Set([...inputs, ...outputs])].filter((name) => !name.startsWith(NATIVE));
  const found = await graph.getAll(
    buildSettingNode,
    names.map((name) => Label.parse(name, context)),
  );
  const settings = new Map(found.map((setting, index) => [names[index], setting]));

  const read = (name: string): unknown => {
    const setting = settings.get(name);
    if (!setting) return readFlag(graph, from, name.slice(NATIVE.length));
    const value = settingValue(setting, from);
    return setting.type === "label" ? Label.parse(value as string) : value;
  };
  const configure = (values: Settings): Configuration => {
    const returned = Object.keys(values);
    const stray = returned.find((name) => !outputs.includes(name));
    if (stray) throw invalid(`the transition returned '${stray}', which is not among its declared outputs`);
    const missing = returned.length > 0 && outputs.find((name) => !returned.includes(name));
    if (missing) throw invalid(`the transition did not return its declared output '${missing}'`);
    return from.with(
      returned.map((name) => {
        const setting = settings.get(name);
        return setting
          ? changeSetting(setting, values[name], context)
          : changeFlag(graph, name.slice(NATIVE.length), values[name], context);
      }),
    );
  };

  const result = definition.implementation(Object.fromEntries(inputs.map((name) => [name, read(name)])), attr);
  if (!(result instanceof Map)) return new Map([[null, configure(result)]]);
  return result.size === 0
    ? new Map([[null, from]])
    : new Map([...result].map(([key, values]) => [key, configure(values)]));
}

function readFlag(graph: Graph, configuration: Configuration, name: string): unknown {
  if (!graph.service(CONFIGURATIONS).definitions.has(name)) throw unknownFlag(name);
  if (name !== "platforms") return configuration.get(name);
  return [Label.parse(configuration.string("platforms") || configuration.string("host_platform"))];
}

function changeFlag(
  graph: Graph,
  name: string,
  value: unknown,
  context: LabelContext,
): [string, FlagValue | undefined] {
  const definition = graph.service(CONFIGURATIONS).definitions.get(name);
  if (!definition) throw unknownFlag(name);
  if (value === null || value === undefined) return [name, undefined];
  if (name !== "platforms" && name !== "extra_toolchains") return [name, parseFlag(name, definition, value)];
  const labels = (convertValue("label_list", [value].flat(), context) as readonly Label[]).map(String);
  return [name, name === "platforms" ? labels[0] : labels];
}

function changeSetting(
  setting: SettingDefinition,
  value: unknown,
  context: LabelContext,
): [string, FlagValue | undefined] {
  const type = setting.repeatable ? "string_list" : setting.type;
  return settingChange(setting, parseSetting(setting, convertValue(type, value, context), context));
}

function unknownFlag(name: string): BuildError {
  return invalid(`the transition names the flag --${name}, which is not part of the configuration here`);
}

function invalid(message: string): BuildError {
  return new BuildError("invalid-transition", message);
}
