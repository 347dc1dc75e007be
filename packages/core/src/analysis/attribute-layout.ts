import { type AttributeValue, ComputedDefault } from "../loading/attribute-schema.ts";
import type { Attribute } from "./attribute.ts";

export type Schemas = ReadonlyMap<string, Attribute>;
export type Values = ReadonlyMap<string, AttributeValue>;

/** What analysis needs to know of a rule's attributes, found once rather than for each target. */
interface Layout {
  readonly defaults: Readonly<Record<string, AttributeValue>>;
  readonly dependencies: readonly { readonly name: string; readonly attribute: Attribute }[];
  readonly nonEmpty: readonly string[];
}

const layouts = new WeakMap<Schemas, Layout>();

export function layoutOf(schemas: Schemas): Layout {
  let layout = layouts.get(schemas);
  if (!layout) {
    const all = [...schemas];
    layout = {
      // The spread gives the object a form that V8 can copy at one go.
      defaults: {
        ...Object.fromEntries(
          all.map(([name, { default: value }]) => [name, value instanceof ComputedDefault ? null : value]),
        ),
      },
      dependencies: all.flatMap(([name, attribute]) => (attribute.dependency ? { name, attribute } : [])),
      nonEmpty: all.filter(([, { allowEmpty }]) => !allowEmpty).map(([name]) => name),
    };
    layouts.set(schemas, layout);
  }
  return layout;
}

/** Every attribute's value by name, with labels still labels. */
export function withDefaults(schemas: Schemas, values: Values): Record<string, AttributeValue> {
  const all = { ...layoutOf(schemas).defaults };
  values.forEach((value, name) => {
    all[name] = value;
  });
  return all;
}
