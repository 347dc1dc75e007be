import type { MaybePromise } from "../graph/node-kind.ts";
import type { AttributeValue } from "../loading/attribute-schema.ts";
import type { Attribute, Attributes } from "./attribute.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import { type Info, type Provider, type RequiredProviders, requiredProviders } from "./provider.ts";
import {
  checkAttributeNames,
  type ImplementationDefinition,
  type ToolchainRequirement,
  toolchainRequirements,
} from "./rule.ts";
import type { AspectContext } from "./rule-context.ts";

/** The argument of `defineAspect`. Public attributes are parameters, taken from the rule that asks for the aspect. */
export interface AspectDefinition<A extends Attributes> extends ImplementationDefinition<A> {
  /** The attributes along which it spreads, or `["*"]` for all. */
  readonly attrAspects?: readonly string[] | undefined;
  /** It applies only to targets with these providers. */
  readonly requiredProviders?: readonly Provider[] | RequiredProviders | undefined;
  /** It sees the results of earlier aspects that provide these. */
  readonly requiredAspectProviders?: readonly Provider[] | RequiredProviders | undefined;
  /** Aspects to apply first, whose results it sees. */
  readonly requires?: readonly Aspect[] | undefined;
  /** Applied to a generated file, it applies to the rule that makes the file. */
  readonly applyToGeneratingRules?: boolean | undefined;
  implementation(target: ConfiguredTarget, ctx: AspectContext<A>): MaybePromise<readonly Info[]>;
}

/** Adds providers and actions to targets of other rules. Make one with `defineAspect`. */
export class Aspect {
  /** A Starlark aspect gets its name only when it is assigned to a global. */
  name: string;
  /** Tells apart aspects of one name in the keys of nodes. */
  readonly id: string = crypto.randomUUID();
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly toolchains: readonly ToolchainRequirement[];
  readonly definition: AspectDefinition<Attributes>;

  constructor(definition: AspectDefinition<Attributes>) {
    checkAttributeNames(definition.attrs);
    this.name = definition.name;
    this.attributes = new Map(Object.entries(definition.attrs ?? {}));
    this.toolchains = toolchainRequirements(definition);
    this.definition = definition;
  }

  toString(): string {
    return this.name;
  }
}

/** Defines an aspect, for the `aspects` of an attribute or of a request. */
export function defineAspect<const A extends Attributes = Record<never, never>>(
  definition: AspectDefinition<A>,
): Aspect {
  return new Aspect(definition as unknown as AspectDefinition<Attributes>);
}

/** An aspect with values for its parameters. */
export interface AspectUse {
  readonly aspect: Aspect;
  readonly parameters: Readonly<Record<string, AttributeValue>>;
  readonly id: string;
}

/** The aspects in the order they apply: each after those it requires. */
export function useAspects(
  aspects: readonly Aspect[],
  parameter: (name: string, attribute: Attribute) => AttributeValue | undefined,
): AspectUse[] {
  const uses = aspects.flatMap((aspect) => {
    const entries = [...aspect.attributes]
      .filter(([name]) => !name.startsWith("_"))
      .map(([name, attribute]) => [name, parameter(name, attribute) ?? attribute.default]);
    const use = { aspect, parameters: Object.fromEntries(entries), id: aspect.id + JSON.stringify(entries) };
    return [...useAspects(aspect.definition.requires ?? [], parameter), use];
  });
  return distinctUses(uses);
}

export function distinctUses(uses: readonly AspectUse[]): AspectUse[] {
  return uses.filter((use, index) => uses.findIndex(({ id }) => id === use.id) === index);
}

/** The use at `index`, after the earlier ones whose results it can see, directly or through another. */
export function aspectPath(uses: readonly AspectUse[], index: number): AspectUse[] {
  const path = [uses[index] as AspectUse];
  for (const earlier of uses.slice(0, index).reverse()) {
    if (path.some(({ aspect }) => canSee(aspect, earlier.aspect))) path.unshift(earlier);
  }
  return path;
}

function canSee({ definition }: Aspect, earlier: Aspect): boolean {
  const offered = earlier.definition.provides ?? [];
  const wanted = requiredProviders(definition.requiredAspectProviders);
  return (
    definition.requires?.includes(earlier) || wanted.some((set) => set.every((provider) => offered.includes(provider)))
  );
}

export function spreadsAlong({ aspect }: AspectUse, attribute: string): boolean {
  return aspect.definition.attrAspects?.some((name) => name === "*" || name === attribute) ?? false;
}
