import { BuildError } from "../diagnostic/diagnostic.ts";
import { spellingHint } from "../diagnostic/spelling.ts";

/** The key under which an instance names its provider. */
export const PROVIDER: unique symbol = Symbol("provider");

/** An instance of a provider: a plain object, which TypeScript and Starlark rules both read as it is. */
export type Info<Fields extends object = object> = Readonly<Fields> & { readonly [PROVIDER]: Provider };

/** A kind of value that a target offers to those that depend on it. `Given` is what creating one takes. */
export class Provider<Fields extends object = object, Given extends object = never> {
  /** A Starlark provider gets its name only when it is assigned to a global. */
  name: string;
  /** The only fields allowed, if they are limited. */
  readonly fields: readonly string[] | undefined;
  /** What makes its instances, if Starlark may only read them and pass them on. */
  readonly madeBy: string | undefined;
  readonly #init: ((given: Given) => Fields) | undefined;

  constructor(name: string, { fields, init, madeBy }: ProviderOptions<Fields, Given> = {}) {
    this.name = name;
    this.fields = fields;
    this.madeBy = madeBy;
    this.#init = init;
  }

  create(given: Given): Info<Fields> {
    if (this.fields) this.#checkFields(given, this.fields);
    const fields = this.#init ? this.#init(given) : given;
    // Assigning is far quicker than spreading, but would take this one name for a prototype.
    const info = Object.hasOwn(fields, "__proto__") ? { ...fields } : Object.assign({}, fields);
    (info as { [PROVIDER]?: unknown })[PROVIDER] = this;
    return info as unknown as Info<Fields>;
  }

  #checkFields(given: Given, allowed: readonly string[]): void {
    for (const field of Object.keys(given)) {
      if (allowed.includes(field)) continue;
      const hint = spellingHint(field, allowed) ?? `its fields are ${allowed.join(", ")}`;
      throw new BuildError("invalid-provider", `the provider ${this.name} has no field '${field}'`, { hint });
    }
  }

  toString(): string {
    return this.name;
  }
}

/** The options of `defineProvider`. */
export interface ProviderOptions<Fields, Given> {
  /** The names that `create` accepts. By default, any. */
  readonly fields?: readonly string[] | undefined;
  /** Checks what `create` was given, and fills in the rest. */
  readonly init?: ((given: Given) => Fields) | undefined;
  /** Names what makes its instances, such as "the rule platform". Starlark, whose fields nothing checks, then cannot. */
  readonly madeBy?: string | undefined;
}

/** Defines a provider. Name its fields as Starlark rules should see them. */
export function defineProvider<Fields extends object, Given extends object = Fields>(
  name: string,
  options?: ProviderOptions<Fields, Given>,
): Provider<Fields, Given> {
  return new Provider(name, options);
}

/** The provider that a value is an instance of, if any. */
export function providerOf(value: unknown): Provider | undefined {
  return typeof value === "object" && value !== null ? (value as Partial<Info>)[PROVIDER] : undefined;
}

/** Alternatives, each a set of providers that must all be present. */
export type RequiredProviders = readonly (readonly Provider[])[];

/** Accepts the short form, a single set, as well. */
export function requiredProviders(given: readonly Provider[] | RequiredProviders | undefined): RequiredProviders {
  if (!given?.length) return [];
  return given[0] instanceof Provider ? [given as readonly Provider[]] : (given as RequiredProviders);
}
