import { BuildError } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import type { Label } from "../label/label.ts";

/** One `select()` call: values by the condition under which each applies. */
export class Selector<T> {
  /** On a target, every condition is a `Label`. A `null` value stands for the attribute's default. */
  readonly branches: ReadonlyMap<Label | string, T | null>;
  readonly noMatchError: string | undefined;

  constructor(branches: ReadonlyMap<Label | string, T | null>, noMatchError?: string) {
    if (branches.size === 0) throw new BuildError("invalid-select", "select() needs at least one condition");
    this.branches = branches;
    this.noMatchError = noMatchError || undefined;
  }

  equals(other: Selector<unknown>): boolean {
    return this.noMatchError === other.noMatchError && sameData(this.branches, other.branches);
  }
}

/** An attribute value that depends on the configuration: selectors and plain values, concatenated. */
export class Select<T> {
  readonly parts: readonly (Selector<T> | T)[];

  constructor(parts: readonly (Selector<T> | T)[]) {
    this.parts = parts;
  }

  /** Joins values as Starlark's `+` does. */
  static concat<T>(...values: readonly (Select<T> | T)[]): Select<T> {
    return new Select(values.flatMap((value) => (value instanceof Select ? value.parts : [value])));
  }

  /** Every value that is written anywhere in it. */
  values(): T[] {
    const all = this.parts.flatMap((part) => (part instanceof Selector ? [...part.branches.values()] : [part]));
    return all.filter((value): value is T => value !== null);
  }

  /** Every condition, `//conditions:default` included. */
  conditions(): (Label | string)[] {
    return this.parts.flatMap((part) => (part instanceof Selector ? [...part.branches.keys()] : []));
  }

  equals(other: Select<unknown>): boolean {
    return sameData(this.parts, other.parts);
  }
}

/** Chooses an attribute's value by configuration. Keys are labels of `config_setting` or `constraint_value` targets. */
export function select<T>(branches: Readonly<Record<string, T>>, noMatchError?: string): Select<T> {
  return new Select([new Selector(new Map(Object.entries(branches)), noMatchError)]);
}

/** Whether this is `//conditions:default`. */
export function isDefaultCondition({ repository, packageName, name }: Label): boolean {
  return name === "default" && packageName === "conditions" && repository === "";
}
