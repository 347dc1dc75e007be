import { asBuildError, BuildError, type Location } from "../../diagnostic/diagnostic.ts";
import { spellingHint } from "../../diagnostic/spelling.ts";
import type { Graph, MaybePromise } from "../../graph/node-kind.ts";
import type { LabelContext } from "../../label/label.ts";
import { type AttributeSchema, type AttributeValue, ComputedDefault } from "../attribute-schema.ts";
import { convertAttribute, emptyValue } from "../attribute-value.ts";
import type { RepositoryContext } from "./repository-context.ts";

/** Attribute schemas, as `attr` makes them. Labels are only names here: use `attr.labelName`. */
export type RepositoryAttributes = Readonly<
  Record<string, AttributeSchema & { readonly types?: { readonly resolved: unknown } }>
>;

/** The type of `ctx.attr` for these attributes. */
export type RepositoryValues<A extends RepositoryAttributes> = {
  readonly [Name in keyof A]: NonNullable<A[Name]["types"]>["resolved"];
};

/** The argument of `defineRepositoryRule`. */
export type RepositoryRuleDefinition<A extends RepositoryAttributes = RepositoryAttributes> = {
  readonly name: string;
  readonly attrs?: A | undefined;
} & (
  | {
      /** A repository is fetched again when this changes. */
      readonly version?: string | ((graph: Graph) => MaybePromise<string>) | undefined;
      /** Fills `ctx.directory`, which starts empty. */
      fetch(ctx: RepositoryContext<RepositoryValues<A>>): MaybePromise<void>;
    }
  | {
      /** Gives a directory that exists already, to be used where it is. */
      locate(ctx: RepositoryContext<RepositoryValues<A>>): MaybePromise<string>;
    }
);

/** A call of a repository rule. */
export interface RepositoryDeclaration {
  /** The canonical name. */
  readonly name: string;
  /** The name as it was written. */
  readonly originalName: string;
  readonly rule: RepositoryRule;
  /** As {@link RepositoryRule.attributes} gives them. */
  readonly attributes: Readonly<Record<string, AttributeValue>>;
  readonly location?: Location | undefined;
}

/** A way to make an external repository. */
export class RepositoryRule {
  readonly definition: RepositoryRuleDefinition;

  constructor(definition: RepositoryRuleDefinition) {
    this.definition = definition;
  }

  get name(): string {
    return this.definition.name;
  }

  /** Checks the arguments of a call, without `name`, and gives a value for every attribute. */
  attributes(given: Readonly<Record<string, unknown>>, context: LabelContext): Record<string, AttributeValue> {
    return completeAttributes(this.name, this.definition.attrs ?? {}, given, context);
  }
}

/** Defines a repository rule, which a pack offers among its `modules` or `repositoryRules`. */
export function defineRepositoryRule<A extends RepositoryAttributes>(
  definition: RepositoryRuleDefinition<A>,
): RepositoryRule {
  return new RepositoryRule(definition as RepositoryRuleDefinition);
}

/** Checks values against attributes that cannot be configured, and adds the defaults. Errors name `owner`. */
export function completeAttributes(
  owner: string,
  schemas: RepositoryAttributes,
  given: Readonly<Record<string, unknown>>,
  context: LabelContext,
): Record<string, AttributeValue> {
  const known = Object.keys(schemas).filter((name) => !name.startsWith("_"));
  const unknown = Object.keys(given).find((name) => !known.includes(name) && (given[name] ?? null) !== null);
  if (unknown !== undefined) {
    throw new BuildError("unknown-attribute", `${owner} has no attribute '${unknown}'`, {
      hint: spellingHint(unknown, known),
    });
  }
  const entries = Object.entries(schemas).map(([name, schema]) => {
    const value = Object.hasOwn(given, name) ? (given[name] ?? null) : null;
    if (value === null) {
      if (schema.mandatory) throw new BuildError("missing-attribute", `${owner} needs the attribute '${name}'`);
      return [name, schema.default instanceof ComputedDefault ? emptyValue(schema.type) : schema.default];
    }
    try {
      return [name, convertAttribute({ ...schema, configurable: false, dependency: false }, value, context)];
    } catch (error) {
      throw asBuildError(error).within({}, `in the attribute '${name}' of ${owner}: `);
    }
  });
  return Object.fromEntries(entries);
}
