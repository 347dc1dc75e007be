import { type Attribute, type Attributes, type AttributeView, type RuleContext, Transition } from "@buildgraph/core";
import type { Struct, Value } from "../../index.ts";
import { LazyStruct } from "../values/struct.ts";
import type { AnalysisScope } from "./scope.ts";

type View = AttributeView<Attributes>;

/** A struct with a field for each attribute of some kind. */
function perAttribute(
  description: string,
  { schemas }: View,
  applies: (schema: Attribute) => boolean,
  read: (name: string, schema: Attribute) => Value,
): LazyStruct {
  return new LazyStruct(
    description,
    () => [...schemas].filter(([, schema]) => applies(schema)).map(([name]) => name),
    (name) => {
      const schema = schemas.get(name);
      return schema && applies(schema) ? read(name, schema) : undefined;
    },
  );
}

const hasTransition = ({ cfg }: Attribute): boolean => cfg instanceof Transition;

/** Core's own record, but that a transition may split, so a `label` attribute with one is a list. */
function attr(view: View): Struct {
  let values: Struct = view.attr;
  for (const [name, schema] of view.schemas) {
    if (schema.type === "label" && hasTransition(schema)) values = { ...values, [name]: view.targets(name) };
  }
  return values;
}

/** The ways to read a target's attributes, which both `ctx` and an aspect's `ctx.rule` have. */
export const ATTRIBUTE_VIEWS: Readonly<Record<string, (view: View) => Value>> = {
  attr,
  executable: (view) =>
    perAttribute(
      "ctx.executable, which has those with executable = True",
      view,
      (schema) => schema.executable,
      (name) => view.executable(name) ?? null,
    ),
  file: (view) =>
    perAttribute(
      "ctx.file, which has those with allow_single_file",
      view,
      (schema) => schema.singleFile,
      (name) => view.file(name) ?? null,
    ),
  files: (view) =>
    perAttribute(
      "ctx.files, which has those that take labels",
      view,
      (schema) => schema.dependency,
      (name) => view.files(name),
    ),
};

export function splitAttributes(view: View): LazyStruct {
  return perAttribute("ctx.split_attr, which has those with a transition", view, hasTransition, (name, { type }) => {
    const branches = [...view.split(name)].filter(([, targets]) => targets.length > 0);
    return new Map(branches.map(([key, targets]) => [key, type === "label" ? targets[0] : targets]));
  });
}

/** `ctx.outputs`. Its `executable` is declared only if it is read. */
export function outputsOf(ctx: RuleContext, scope: AnalysisScope): LazyStruct {
  const { outputs, rule } = ctx.target;
  return new LazyStruct(
    "ctx.outputs",
    () => [...outputs.keys(), ...(scope.defaultExecutable ? ["executable"] : [])],
    (name) => {
      if (outputs.has(name)) return Array.isArray(outputs.get(name)) ? ctx.outputs(name) : (ctx.output(name) ?? null);
      if (name !== "executable" || !rule.executable) return undefined;
      scope.defaultExecutable = ctx.actions.declareFile(ctx.label.name);
      return scope.defaultExecutable;
    },
  );
}
