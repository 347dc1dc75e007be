import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Attribute } from "./attribute.ts";
import { layoutOf, type Schemas, type Values, withDefaults } from "./attribute-layout.ts";
import type { Branches, Prerequisites } from "./attribute-view.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import type { Gathered } from "./edges.ts";

/** Puts targets in place of labels. */
export function prerequisitesOf(schemas: Schemas, values: Values, { edges }: Gathered): Prerequisites {
  const attr: Record<string, unknown> = withDefaults(schemas, values);
  for (const name of layoutOf(schemas).nonEmpty) {
    const value = attr[name] as readonly unknown[] | ReadonlyMap<unknown, unknown>;
    if (("size" in value ? value.size : value.length) === 0)
      throw new BuildError("invalid-attribute", `attribute '${name}' must not be empty`);
  }
  const targets = new Map<string, readonly ConfiguredTarget[]>();
  let splits: Map<string, Branches> | undefined;
  for (const edge of edges) {
    const { name, attribute } = edge;
    const all = targets.get(name)?.concat(edge.targets) ?? edge.targets;
    targets.set(name, all);
    attr[name] = shape(attribute, values.get(name) ?? attribute.default, all);
    if (typeof attribute.cfg === "string") continue;
    splits ??= new Map();
    splits.set(name, new Map([...(splits.get(name) ?? []), [edge.branch, edge.targets]]));
  }
  return { schemas, attr, targets, splits };
}

function shape({ type }: Attribute, value: unknown, targets: readonly ConfiguredTarget[]): unknown {
  if (type === "label") return targets[0];
  if (type === "label_list") return targets;
  const entries = [...(value as ReadonlyMap<unknown, unknown>)];
  return new Map(
    targets.map((target, index) => {
      const [key, item] = entries[index % entries.length] as [unknown, unknown];
      return type === "label_keyed_string_dict" ? [target, item] : [key, target];
    }),
  );
}
