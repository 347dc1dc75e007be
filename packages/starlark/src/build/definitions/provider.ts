import {
  AnalysisTestResultInfo,
  DefaultInfo,
  type DefaultInfoFields,
  ExecutionInfo,
  FeatureFlagInfo,
  type Info,
  OutputGroupInfo,
  Provider,
  providerOf,
  RunEnvironmentInfo,
  TemplateVariableInfo,
} from "@buildgraph/core";
import {
  type Callable,
  fail,
  type HostType,
  hostFunction,
  makeStruct,
  type Struct,
  type Thread,
  Tuple,
  type Value,
} from "../../index.ts";
import { call } from "../../runtime/calls.ts";
import { filesToRunOf } from "../analysis/files-to-run.ts";
import {
  anything,
  bool,
  builtin,
  type Converter,
  callable,
  dictOf,
  instance,
  keywords,
  listOf,
  text,
  textDict,
  texts,
} from "../arguments.ts";
import { EXPORT, type Exportable } from "../session.ts";

const UNEXPORTED = "<unexported provider>";

/** What `provider()` makes. */
class StarlarkProvider extends Provider<object, object> implements Exportable {
  /** Turns the arguments of a call into the fields. */
  readonly initializer: Value;

  constructor(fields: readonly string[] | undefined, initializer: Value) {
    super(UNEXPORTED, { fields });
    this.initializer = initializer;
  }

  [EXPORT](name: string): void {
    if (this.name === UNEXPORTED) this.name = name;
  }
}

/** A field of the struct that an old-style implementation returns, which dependants read as a field of the target. */
export class LegacyProvider extends Provider<{ value: Value }, { value: Value }> {
  // Interning is unobservable, so this table is no state.
  static readonly #byName = new Map<string, LegacyProvider>();

  static named(name: string): LegacyProvider {
    const provider = LegacyProvider.#byName.get(name) ?? new LegacyProvider(name);
    LegacyProvider.#byName.set(name, provider);
    return provider;
  }
}

const anyProvider = instance<Provider>(Provider, "Provider");

export const provider: Converter<Provider> = (thread, value, what) =>
  typeof value === "string" ? LegacyProvider.named(value) : anyProvider(thread, value, what);

/** A list of providers that are all required, or a list of such lists, any one of which will do. */
export const providerSets: Converter<Provider[][]> = (thread, value, what) => {
  const [first] = listOf(anything)(thread, value, what);
  if (first === undefined) return [];
  const isNested = Array.isArray(first) || first instanceof Tuple;
  return isNested ? listOf(listOf(provider))(thread, value, what) : [listOf(provider)(thread, value, what)];
};

const fieldValues = dictOf(text, anything);

export const PROVIDER_FUNCTION: Callable = builtin("provider", "doc?, *, fields?, init?", (args) => {
  args.optional("doc", text);
  const given = args.optional("fields", anything);
  const fields =
    given instanceof Map ? [...args.required("fields", fieldValues).keys()] : args.optional("fields", texts);
  const created = new StarlarkProvider(fields, args.optional("init", callable) ?? null);
  if (created.initializer === null) return created;
  const raw = hostFunction("raw constructor", "**fields", (_thread, named: Map<string, Value>) =>
    created.create(makeStruct(named)),
  );
  return new Tuple([created, raw]);
});

/** Core takes the fields of these on trust, as TypeScript has checked them; Starlark's are checked here. */
const CONSTRUCTORS: ReadonlyMap<Provider, Callable> = new Map<Provider, Callable>([
  [
    TemplateVariableInfo,
    builtin("TemplateVariableInfo", "vars", (args) =>
      TemplateVariableInfo.create({ variables: args.required("vars", textDict) }),
    ),
  ],
  [
    RunEnvironmentInfo,
    builtin("RunEnvironmentInfo", "environment?, inherited_environment?", (args) =>
      RunEnvironmentInfo.create({
        environment: args.optional("environment", textDict),
        inherited_environment: args.optional("inherited_environment", texts),
      }),
    ),
  ],
  [
    ExecutionInfo,
    builtin("ExecutionInfo", "requirements?, exec_group?", (args) =>
      ExecutionInfo.create({
        requirements: args.optional("requirements", textDict) ?? new Map(),
        exec_group: args.optional("exec_group", text) ?? "test",
      }),
    ),
  ],
  [
    AnalysisTestResultInfo,
    builtin("AnalysisTestResultInfo", "success, message", (args) =>
      AnalysisTestResultInfo.create({
        success: args.required("success", bool),
        message: args.required("message", text),
      }),
    ),
  ],
  [
    FeatureFlagInfo,
    builtin("FeatureFlagInfo", "*, value", (args) => FeatureFlagInfo.create({ value: args.required("value", text) })),
  ],
]);

function instantiate(
  self: Provider<object, object>,
  thread: Thread,
  args: readonly Value[],
  names: readonly string[],
): Value {
  if (self instanceof StarlarkProvider && self.initializer !== null) {
    const fields = fieldValues(
      thread,
      call(thread, self.initializer, args, names),
      `the result of ${self.name}'s init()`,
    );
    return self.create(makeStruct(fields));
  }
  if (self.madeBy) fail(`${self.name} cannot be called: only ${self.madeBy} makes one`);
  const checked = CONSTRUCTORS.get(self);
  if (checked) return call(thread, checked, args, names);
  if (args.length > names.length) fail(`${self.name}() does not accept positional arguments`, "name each field");
  // A Starlark provider keeps its tuples; one from a rule pack expects lists.
  const given =
    self instanceof StarlarkProvider
      ? makeStruct(names.map((name, i) => [name, args[i]]))
      : keywords(thread, args, names);
  return self.create(given);
}

export const PROVIDER_TYPE: HostType<Provider<object, object>> = {
  name: "Provider",
  repr: (self) => (self instanceof StarlarkProvider ? "<provider>" : `<function ${self.name}>`),
  call: instantiate,
};

/** Describes structs, giving the instances of each provider a type of their own, so that they equal no others. */
export function structTypes(base: HostType<Struct>): (struct: Struct) => HostType<Struct> {
  const types = new WeakMap<Provider, HostType<Struct>>();
  return (struct) => {
    const owner = providerOf(struct);
    if (!owner) return base;
    let type = types.get(owner);
    if (!type) {
      type = instanceType(owner, base);
      types.set(owner, type);
    }
    return type;
  };
}

function instanceType(owner: Provider, base: HostType<Struct>): HostType<Struct> {
  const type: HostType<Struct> = {
    ...base,
    name: owner instanceof StarlarkProvider ? "struct" : owner.name,
    missingField: (_self, name) => `'${owner.name}' value has no field or method '${name}'`,
    hash: (self, key) => key(owner) + base.hash?.(self, key),
  };
  if (owner === DefaultInfo) {
    return {
      ...type,
      field: (self, name, thread) =>
        name === "files_to_run" ? filesToRunOf(self as object as DefaultInfoFields) : base.field?.(self, name, thread),
    };
  }
  if (owner !== OutputGroupInfo) return type;
  const has = (self: Struct, name: Value): name is string => typeof name === "string" && Object.hasOwn(self, name);
  return {
    ...type,
    contains: has,
    elements: (self) => Object.keys(self).sort(),
    index: (self, name) => (has(self, name) ? (self[name] as Info) : fail(`there is no output group '${name}'`)),
  };
}
