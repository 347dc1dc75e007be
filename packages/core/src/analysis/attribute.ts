import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Label } from "../label/label.ts";
import { type AttributeSchema, type AttributeType, ComputedDefault } from "../loading/attribute-schema.ts";
import { convertValue, emptyValue } from "../loading/attribute-value.ts";
import type { Select } from "../loading/select.ts";
import type { RuleTarget } from "../loading/target.ts";
import type { Aspect } from "./aspect.ts";
import type { Configuration } from "./configuration.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import { type Provider, type RequiredProviders, requiredProviders } from "./provider.ts";
import type { Transition } from "./transition.ts";

/** Options of every attribute. */
export interface AttributeOptions<Given> {
  readonly default?: Given | ComputedDefault | null | undefined;
  readonly mandatory?: boolean | undefined;
  /** Whether `select` may be used. By default it may, except for outputs. */
  readonly configurable?: boolean | undefined;
  /** For a list or dict: by default it may be empty. */
  readonly allowEmpty?: boolean | undefined;
  /** For a string or int: the only values allowed. */
  readonly values?: readonly (string | number)[] | undefined;
  readonly doc?: string | undefined;
}

/** Further options of attributes that name dependencies. */
export interface DependencyOptions {
  /** Whether files may be named, or the endings that they may have. */
  readonly allowFiles?: boolean | readonly string[] | undefined;
  /** As `allowFiles`, and the dependency must have exactly one file. */
  readonly allowSingleFile?: boolean | readonly string[] | undefined;
  /** Providers that a rule target must have, or alternative sets of them. */
  readonly providers?: readonly Provider[] | RequiredProviders | undefined;
  /** Accept a rule target even if none of its files has an allowed ending. */
  readonly allowAnyRule?: boolean | undefined;
  readonly executable?: boolean | undefined;
  /** The configuration of the dependencies: the target's own, that of tools, or a transition's. */
  readonly cfg?: "target" | "exec" | Transition | undefined;
  readonly aspects?: readonly Aspect[] | undefined;
  /** A default that depends on the configuration. Returning nothing keeps the ordinary default. */
  readonly lateBound?: ((configuration: Configuration, target: RuleTarget) => Label | null | undefined) | undefined;
}

/** An attribute's schema. `Given` is what a target writes, and `Resolved` what the implementation reads. */
export interface Attribute<Given = unknown, Resolved = unknown, Mandatory extends boolean = boolean>
  extends AttributeSchema {
  readonly allowFiles: boolean | readonly string[];
  readonly singleFile: boolean;
  readonly providers: RequiredProviders;
  readonly allowAnyRule: boolean;
  readonly executable: boolean;
  readonly cfg: "target" | "exec" | Transition;
  readonly aspects: readonly Aspect[];
  readonly lateBound: DependencyOptions["lateBound"];
  /** Carries the types alone. */
  readonly types?: { readonly given: Given; readonly resolved: Resolved; readonly mandatory: Mandatory };
}

/** Attribute schemas by name. A name that starts with `_` is private: targets cannot set it. */
export type Attributes = Readonly<Record<string, Attribute>>;

/** The type of `ctx.attr` for these attributes. */
export type ResolvedAttributes<A extends Attributes> = {
  readonly [Name in keyof A]: NonNullable<A[Name]["types"]>["resolved"];
};

type GivenValue<A extends Attribute> = NonNullable<A["types"]>["given"] | Select<NonNullable<A["types"]>["given"]>;
type MandatoryNames<A extends Attributes> = {
  [Name in keyof A]: NonNullable<A[Name]["types"]>["mandatory"] extends true ? Name : never;
}[keyof A];

/** The type of what a target of a rule with these attributes declares. */
export type GivenAttributes<A extends Attributes> = { readonly [Name in MandatoryNames<A>]: GivenValue<A[Name]> } & {
  readonly [Name in Exclude<keyof A, `_${string}`>]?: GivenValue<A[Name]>;
};

/** Makes an attribute of any type. The functions of `attr` are the typed way to call this. */
export function defineAttribute(
  type: AttributeType,
  options: AttributeOptions<unknown> & DependencyOptions & { readonly dependency?: boolean } = {},
): Attribute {
  const { default: given, allowFiles, allowSingleFile, cfg = "target" } = options;
  if (allowFiles && allowSingleFile) {
    throw new BuildError("invalid-attribute", "an attribute may have allow_files or allow_single_file, not both");
  }
  const isAbsent = given === undefined || given === null;
  return {
    type,
    default: isAbsent ? emptyValue(type) : given instanceof ComputedDefault ? given : convertValue(type, given),
    mandatory: options.mandatory ?? false,
    configurable: options.configurable ?? !type.startsWith("output"),
    allowEmpty: options.allowEmpty ?? true,
    values: options.values,
    dependency: options.dependency ?? type.includes("label"),
    tool: cfg === "exec",
    doc: options.doc,
    allowFiles: allowSingleFile || allowFiles || false,
    singleFile: Boolean(allowSingleFile),
    providers: requiredProviders(options.providers),
    allowAnyRule: options.allowAnyRule ?? false,
    executable: options.executable ?? false,
    cfg,
    aspects: options.aspects ?? [],
    lateBound: options.lateBound,
  };
}

/** Makes attributes of one type. */
export type AttributeFactory<Given, Resolved, Extra = unknown> = <Mandatory extends boolean = false>(
  options?: AttributeOptions<Given> & Extra & { readonly mandatory?: Mandatory },
) => Attribute<Given, Resolved, NoInfer<Mandatory>>;

function factory<Given, Resolved = Given, Extra = unknown>(
  type: AttributeType,
  dependency?: false,
): AttributeFactory<Given, Resolved, Extra> {
  return ((options?: object) => defineAttribute(type, { ...options, dependency })) as AttributeFactory<
    Given,
    Resolved,
    Extra
  >;
}

type LabelLike = string | Label;
type Dict<Value> = Readonly<Record<string, Value>> | ReadonlyMap<string, Value>;

/** The kinds of attribute, as in Starlark's `attr`. */
export const attr = {
  bool: factory<boolean>("bool"),
  int: factory<number>("int"),
  /** -1 for automatic, 0 or 1. */
  tristate: factory<boolean | number, number>("tristate"),
  string: factory<string>("string"),
  intList: factory<readonly number[]>("int_list"),
  stringList: factory<readonly string[]>("string_list"),
  stringDict: factory<Dict<string>, ReadonlyMap<string, string>>("string_dict"),
  stringListDict: factory<Dict<readonly string[]>, ReadonlyMap<string, readonly string[]>>("string_list_dict"),
  label: factory<LabelLike, ConfiguredTarget | null, DependencyOptions>("label"),
  labelList: factory<readonly LabelLike[], readonly ConfiguredTarget[], DependencyOptions>("label_list"),
  labelKeyedStringDict: factory<Dict<string>, ReadonlyMap<ConfiguredTarget, string>, DependencyOptions>(
    "label_keyed_string_dict",
  ),
  stringKeyedLabelDict: factory<Dict<LabelLike>, ReadonlyMap<string, ConfiguredTarget>, DependencyOptions>(
    "string_keyed_label_dict",
  ),
  /** A label that is only a name: nothing is loaded or built for it. */
  labelName: factory<LabelLike, Label | null>("label", false),
  labelNames: factory<readonly LabelLike[], readonly Label[]>("label_list", false),
  output: factory<string, Label | null>("output"),
  outputList: factory<readonly string[], readonly Label[]>("output_list"),
};
