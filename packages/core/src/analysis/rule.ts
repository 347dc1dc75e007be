import { BuildError } from "../diagnostic/diagnostic.ts";
import type { MaybePromise } from "../graph/node-kind.ts";
import { Label, type PackageId } from "../label/label.ts";
import type { ComputedDefault } from "../loading/attribute-schema.ts";
import type { BuildSetting, RuleClass } from "../loading/rule-class.ts";
import { type Attribute, type Attributes, defineAttribute, type GivenAttributes } from "./attribute.ts";
import {
  COMMON_ATTRIBUTES,
  type CommonAttributes,
  EXECUTABLE_ATTRIBUTES,
  TEST_ATTRIBUTES,
} from "./common-attributes.ts";
import type { Info, Provider } from "./provider.ts";
import type { RuleContext } from "./rule-context.ts";
import type { Transition } from "./transition.ts";

/** A toolchain type that a rule or aspect needs. */
export interface ToolchainRequirement {
  readonly type: Label;
  readonly mandatory: boolean;
}

/** What rules and aspects have in common. */
export interface ImplementationDefinition<A extends Attributes> {
  readonly name: string;
  readonly attrs?: A | undefined;
  /** Toolchain types to resolve, which `ctx.toolchain` then answers for. A plain label is mandatory. */
  readonly toolchains?: readonly (string | Label | ToolchainRequirement)[] | undefined;
  /** Constraint values that the platform which runs its actions must have. */
  readonly execConstraints?: readonly Label[] | undefined;
  /** Providers that the implementation promises to return. */
  readonly provides?: readonly Provider[] | undefined;
  /** The package of the defining `.bzl` file, from which private attributes must be visible. */
  readonly definedIn?: PackageId | undefined;
  readonly doc?: string | undefined;
}

/** The argument of `defineRule`. */
export interface RuleDefinition<A extends Attributes> extends ImplementationDefinition<A> {
  /** Predeclared outputs: file names such as `%{name}.html` by key, or a function that returns them. */
  readonly outputs?: Readonly<Record<string, string>> | ComputedDefault | undefined;
  /** Its targets can be run. It must return `DefaultInfo` with an `executable`. */
  readonly executable?: boolean | undefined;
  readonly test?: boolean | undefined;
  /** Adds the attribute `build_setting_default`. */
  readonly buildSetting?: BuildSetting | undefined;
  /** A transition that each of its targets applies to its own configuration. */
  readonly cfg?: Transition | undefined;
  /** Its targets stand for the dependency in this attribute, as an `alias` does. */
  readonly forwards?: string | undefined;
  /** False for the rules that platforms are made of, which cannot themselves wait for one. */
  readonly usesPlatform?: boolean | undefined;
  /** Declares actions and returns providers. Throws a `BuildError` to refuse the target. */
  implementation(ctx: RuleContext<A & Omit<CommonAttributes, keyof A>>): MaybePromise<readonly Info[]>;
}

/** A kind of target. Make one with `defineRule`. */
export class Rule<Declared = never> implements RuleClass<Declared> {
  /** A Starlark rule gets its name only when it is assigned to a global. */
  name: string;
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly outputs: RuleClass["outputs"];
  readonly executable: boolean;
  readonly test: boolean;
  readonly buildSetting: BuildSetting | undefined;
  readonly definedIn: PackageId | undefined;
  readonly toolchains: readonly ToolchainRequirement[];
  readonly definition: RuleDefinition<Attributes>;
  declare readonly declared?: (attributes: Declared) => void;

  constructor(definition: RuleDefinition<Attributes>) {
    const { attrs, buildSetting, test = false, executable = false } = definition;
    checkAttributeNames(attrs);
    this.name = definition.name;
    this.outputs = definition.outputs;
    this.executable = executable || test;
    this.test = test;
    this.buildSetting = buildSetting;
    this.definedIn = definition.definedIn;
    this.toolchains = toolchainRequirements(definition);
    this.definition = definition;
    const setting = buildSetting && {
      build_setting_default: defineAttribute(buildSetting.type, {
        mandatory: true,
        configurable: false,
        dependency: false,
      }),
    };
    const inherited = test ? TEST_ATTRIBUTES : executable ? EXECUTABLE_ATTRIBUTES : {};
    this.attributes = new Map(Object.entries({ ...COMMON_ATTRIBUTES, ...inherited, ...setting, ...attrs }));
  }

  toString(): string {
    return this.name;
  }
}

/** What a target may declare beyond its rule's own attributes. */
export type InheritedAttributes = Partial<GivenAttributes<typeof TEST_ATTRIBUTES>> & {
  readonly build_setting_default?: unknown;
};

/** Defines a rule. The types of `ctx.attr`, and of what a target declares, follow from `attrs`. */
export function defineRule<const A extends Attributes = Record<never, never>>(
  definition: RuleDefinition<A>,
): Rule<GivenAttributes<A & Omit<CommonAttributes, keyof A>> & Omit<InheritedAttributes, keyof A>> {
  return new Rule(definition as unknown as RuleDefinition<Attributes>);
}

export function toolchainRequirements({
  toolchains = [],
}: ImplementationDefinition<Attributes>): ToolchainRequirement[] {
  return toolchains.map((given) => {
    if (typeof given === "string") return { type: Label.parse(given), mandatory: true };
    return given instanceof Label ? { type: given, mandatory: true } : given;
  });
}

export function checkAttributeNames(attrs: Attributes = {}): void {
  const bad = Object.keys(attrs).find(
    (name) => !/^[A-Za-z_]\w*$/.test(name) || name === "name" || name === "__proto__",
  );
  if (bad !== undefined) throw new BuildError("invalid-rule", `'${bad}' cannot be the name of an attribute`);
}
