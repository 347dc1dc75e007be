import {
  type AttributeSchema,
  type AttributeValue,
  BuildError,
  ComputedDefault,
  convertAttribute,
  convertValue,
  defineRule,
  Label,
  labelsIn,
  type PackageId,
  Rule,
  Select,
  Selector,
  spellingHint,
} from "@buildgraph/core";
import {
  type Callable,
  fail,
  type HostType,
  type StarlarkFunction,
  type Thread,
  type Value,
  wrongType,
} from "../../index.ts";
import { anything, bool, builtin, type Converter, dictOf, starlarkFunction, text } from "../arguments.ts";
import { ModuleScope } from "../loading/module-scope.ts";
import { type Expansion, PackageScope } from "../loading/package-scope.ts";
import { declaredAttributes } from "../loading/rule-call.ts";
import { EXPORT, type Exportable } from "../session.ts";
import { descriptor } from "./attribute.ts";

type Schemas = ReadonlyMap<string, AttributeSchema>;

/** A symbolic macro: a function with typed attributes, whose targets are its own unless it passes on its visibility. */
export class Macro implements Exportable {
  name = "";
  readonly implementation: StarlarkFunction;
  /** Every attribute but `name` and `visibility`. */
  readonly attributes: Schemas;
  readonly isFinalizer: boolean;
  readonly definedIn: PackageId;

  constructor(implementation: StarlarkFunction, attributes: Schemas, isFinalizer: boolean, definedIn: PackageId) {
    this.implementation = implementation;
    this.attributes = attributes;
    this.isFinalizer = isFinalizer;
    this.definedIn = definedIn;
  }

  [EXPORT](name: string): void {
    this.name ||= name;
  }
}

/** An inherited attribute defaults to None, so that passing it on leaves the rule its own default. */
const inherited: Converter<Map<string, AttributeSchema>> = (thread, value, what) => {
  const source = value === "common" ? defineRule({ name: "common", implementation: () => [] }) : value;
  if (!(source instanceof Rule || source instanceof Macro))
    return wrongType(thread, value, what, 'rule, macro or "common"');
  const entries = [...source.attributes].filter(([name]) => !/^(_|generator_|name$|visibility$)/.test(name));
  return new Map(entries.map(([name, schema]) => [name, { ...schema, default: null }]));
};

export const MACRO_FUNCTION: Callable = builtin(
  "macro",
  "*, implementation, attrs?, inherit_attrs?, finalizer?, doc?",
  (args, thread) => {
    const { file } = ModuleScope.of(thread, "macro()");
    const implementation = args.required("implementation", starlarkFunction);
    const attributes = args.optional("inherit_attrs", inherited) ?? new Map<string, AttributeSchema>();
    if (attributes.size > 0 && implementation.syntax.parameters.at(-1)?.kind !== "**") {
      fail("a macro that sets inherit_attrs needs an implementation with a **kwargs parameter");
    }
    for (const [name, value] of args.optional("attrs", dictOf(text, anything)) ?? []) {
      if (name === "name" || name === "visibility")
        fail(`a macro cannot declare the attribute '${name}', which it always has`);
      if (value === null) attributes.delete(name);
      else attributes.set(name, descriptor(thread, value, `attribute '${name}'`).attribute);
      if (attributes.get(name)?.default instanceof ComputedDefault)
        fail(`attribute '${name}' of a macro cannot have a computed default`);
    }
    return new Macro(implementation, attributes, args.optional("finalizer", bool) ?? false, file.packageId);
  },
);

/** Checks the attributes of a call, and gives what the implementation receives for each. */
function bindAttributes(
  macro: Macro,
  given: Readonly<Record<string, Value>>,
  { builder }: PackageScope,
  lent: Set<Label>,
): Map<string, Value> {
  const unknown = Object.keys(given).find(
    (name) => given[name] !== null && (name.startsWith("_") || !macro.attributes.has(name)),
  );
  if (unknown)
    fail(`no such attribute '${unknown}' in macro '${macro.name}'`, spellingHint(unknown, macro.attributes.keys()));
  const values = new Map<string, Value>();
  for (const [name, schema] of macro.attributes) {
    const written = Object.hasOwn(given, name) ? given[name] : null;
    if (written === null && schema.mandatory)
      fail(`missing value for mandatory attribute '${name}' in macro '${macro.name}'`);
    try {
      const value = written === null ? (schema.default as AttributeValue) : convertAttribute(schema, written, builder);
      if (written !== null) for (const label of labelsIn(value)) lent.add(label);
      // Always a select, so that an implementation cannot come to rely on its callers not using one.
      const isWrapped = schema.configurable && value !== null && !(value instanceof Select);
      values.set(name, isWrapped ? new Select([new Selector(new Map([["//conditions:default", value]]))]) : value);
    } catch (error) {
      throw error instanceof BuildError ? error.within({}, `in macro '${macro.name}': attribute '${name}': `) : error;
    }
  }
  return values;
}

/** The visibility that the call gives, or else the package's default, with the caller's own package added. */
function visibilityOf(given: Value, { builder, expansion }: PackageScope): readonly Label[] {
  const declared =
    given === null
      ? expansion
        ? []
        : builder.defaultVisibility()
      : (convertValue("label_list", given, builder) as readonly Label[]);
  const everyone = Label.parse("//visibility:public");
  if (declared.includes(everyone)) return [everyone];
  const caller = (expansion?.call.definedIn ?? builder.packageId).label("__pkg__");
  return [...new Set([...declared, caller])]
    .filter((label) => label !== Label.parse("//visibility:private"))
    .sort(Label.compare);
}

function expand(
  thread: Thread,
  scope: PackageScope,
  macro: Macro,
  expansion: Expansion,
  values: ReadonlyMap<string, Value>,
): void {
  const outer = scope.expansion;
  scope.expansion = expansion;
  const result = thread.call(macro.implementation, [], values);
  scope.expansion = outer;
  if (result !== null) fail(`the implementation of macro '${macro.name}' may not return a value`);
}

function callMacro(macro: Macro, thread: Thread, args: readonly Value[], names: readonly string[]): null {
  const scope = PackageScope.of(thread, "a symbolic macro");
  if (macro.name === "") fail("this macro cannot be used, because no .bzl file assigns it to a global");
  const { name: written = null, visibility = null, ...given } = declaredAttributes(thread, macro.name, args, names);
  if (written === null) fail(`missing value for mandatory attribute 'name' in macro '${macro.name}'`);
  const { name } = scope.builder.packageId.label(text(thread, written, "attribute 'name'"));
  const lent = new Set<Label>();
  const values = bindAttributes(macro, given, scope, lent)
    .set("name", name)
    .set("visibility", visibilityOf(visibility, scope));
  const { definedIn, isFinalizer } = macro;
  const expansion = { name, isFinalizer, call: { definedIn, lent, caller: scope.expansion?.call } };
  if (isFinalizer && scope.expansion?.isFinalizer === false)
    fail("a finalizer cannot be called from a macro that is not one");
  if (!isFinalizer || scope.expansion) expand(thread, scope, macro, expansion, values);
  else {
    const stack = scope.stack(thread);
    scope.finalizers.push(() => {
      // A finalizer is there to refer to the package's targets, so it sees all that the package does.
      for (const label of scope.beforeFinalizers ?? []) lent.add(label);
      scope.deferredFrom = stack;
      expand(thread, scope, macro, expansion, values);
    });
  }
  return null;
}

export const MACRO_TYPE: HostType<Macro> = { name: "macro", repr: ({ name }) => `<macro ${name}>`, call: callMacro };
