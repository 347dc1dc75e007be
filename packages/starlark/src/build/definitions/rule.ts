import {
  type Attributes,
  type ComputedDefault,
  convertAttribute,
  Rule,
  type RuleDefinition,
  Transition,
} from "@buildgraph/core";
import { type Callable, fail, type HostType, StarlarkFunction, type Thread, type Value } from "../../index.ts";
import { implement } from "../analysis/implementation.ts";
import {
  type Arguments,
  anything,
  bool,
  builtin,
  type Converter,
  dictOf,
  instance,
  listOf,
  plain,
  starlarkFunction,
  text,
  textDict,
  texts,
} from "../arguments.ts";
import { ModuleScope } from "../loading/module-scope.ts";
import { PackageScope } from "../loading/package-scope.ts";
import { declaredAttributes, RULE_TYPE } from "../loading/rule-call.ts";
import type { FileSymbol } from "../loading/symbol-digest.ts";
import { callingFile, EXPORT, type Exportable, type StarlarkFile } from "../session.ts";
import { unsupported } from "../values/unsupported.ts";
import { attributes, computed } from "./attribute.ts";
import { BuildSettingDescriptor } from "./configuration.ts";
import { provider } from "./provider.ts";
import { ExecGroups } from "./toolchains.ts";

/** Attributes that every rule has, which a rule may not declare again. */
const RESERVED = ["visibility", "tags", "testonly", "deprecation", "features", "toolchains", "target_compatible_with"];
const RESERVED_IN_TESTS = ["args", "size", "timeout", "flaky", "shard_count", "local"];

/** What `rule()` makes. It has no name until it is assigned to a global. */
export class StarlarkRule extends Rule implements Exportable {
  /** Rewrites the attributes of each call. */
  readonly initializer: StarlarkFunction | undefined;
  /** Where its code is found. The name is absent until it is assigned to a global. */
  symbol: FileSymbol | undefined;

  constructor(
    definition: RuleDefinition<Attributes>,
    initializer: StarlarkFunction | undefined,
    { label }: StarlarkFile,
  ) {
    super(definition);
    this.symbol = label && { file: label, name: undefined };
    this.initializer = initializer;
  }

  [EXPORT](name: string): void {
    if (this.name !== "") return;
    if (this.test !== name.endsWith("_test")) {
      fail(
        `invalid rule name '${name}': the name of a test rule must end with '_test', and that of any other must not`,
      );
    }
    this.name = name;
    this.symbol &&= { ...this.symbol, name };
  }
}

const outputs: Converter<Record<string, string> | ComputedDefault> = (thread, value, what) =>
  value instanceof StarlarkFunction ? computed(thread, value) : Object.fromEntries(textDict(thread, value, what));

/** The arguments that `rule()` and `aspect()` share, as core takes them. */
export function implementationOptions(
  args: Arguments,
  file: StarlarkFile,
  groups: ExecGroups,
): Omit<RuleDefinition<Attributes>, "implementation"> {
  if (args.optional("subrules", listOf(anything))?.length) unsupported("subrules");
  // Every fragment is always there to be read.
  args.optional("fragments", texts);
  return {
    name: "",
    attrs: args.optional("attrs", attributes),
    toolchains: groups.toolchains(),
    execConstraints: groups.constraints(),
    provides: args.optional("provides", listOf(provider)),
    doc: args.optional("doc", text),
    definedIn: file.packageId,
  };
}

function defineStarlarkRule(args: Arguments, file: StarlarkFile, isAnalysisTest: boolean): StarlarkRule {
  if (args.optional("parent", anything) !== undefined) unsupported("extending a rule with 'parent'");
  const callback = args.required("implementation", starlarkFunction);
  const groups = new ExecGroups(args);
  const shared = implementationOptions(args, file, groups);
  const test = isAnalysisTest || args.optional("test", bool);
  const executable = args.optional("executable", bool);
  const reserved = [...RESERVED, ...(test ? RESERVED_IN_TESTS : executable ? ["args"] : [])];
  const clash = Object.keys(shared.attrs ?? {}).find((name) => reserved.includes(name));
  if (clash) fail(`there is already a built-in attribute '${clash}', which cannot be overridden`);
  const definition: RuleDefinition<Attributes> = {
    ...shared,
    test,
    executable,
    outputs: args.optional("outputs", outputs),
    buildSetting: args.optional("build_setting", instance(BuildSettingDescriptor, "BuildSetting"))?.setting,
    cfg:
      args.optional("cfg", anything) === "target"
        ? undefined
        : args.optional("cfg", instance(Transition, "transition")),
    implementation: (ctx) => implement({ file, callback, groups, isAnalysisTest }, ctx),
  };
  return new StarlarkRule(definition, args.optional("initializer", starlarkFunction), file);
}

export const RULE_FUNCTION: Callable = builtin(
  "rule",
  "implementation, test?, attrs?, outputs?, executable?, *, output_to_genfiles?, fragments?, host_fragments?, " +
    "_skylark_testable?, toolchains?, incompatible_use_toolchain_transition?, doc?, provides?, " +
    "dependency_resolution_rule?, exec_compatible_with?, analysis_test?, build_setting?, cfg?, exec_groups?, " +
    "initializer?, parent?, extendable?, subrules?",
  (args, thread) =>
    defineStarlarkRule(args, ModuleScope.of(thread, "rule()").file, args.optional("analysis_test", bool) ?? false),
);

/** `testing.analysis_test`, which defines a rule and declares its one target at once. */
export const ANALYSIS_TEST_FUNCTION: Callable = builtin(
  "analysis_test",
  "name, implementation, attrs?, fragments?, toolchains?, attr_values?",
  (args, thread) => {
    const scope = PackageScope.of(thread, "testing.analysis_test()");
    const name = args.required("name", text);
    const rule = defineStarlarkRule(args, callingFile(thread), true);
    rule.name = `${name}_test`;
    scope.declare(thread, rule, {
      ...Object.fromEntries(args.optional("attr_values", dictOf(text, plain)) ?? []),
      name,
    });
  },
);

/** The initializer sees the rule's own attributes that the call sets, with labels parsed, and may replace any. */
function initialize(
  thread: Thread,
  rule: StarlarkRule,
  initializer: StarlarkFunction,
  given: Record<string, Value>,
): Record<string, Value> {
  const { builder } = PackageScope.of(thread, "a rule");
  const own = rule.definition.attrs ?? {};
  const seen = new Map<string, Value>([["name", given.name ?? null]]);
  for (const [name, value] of Object.entries(given)) {
    const schema = Object.hasOwn(own, name) ? own[name] : undefined;
    if (schema && value !== null) seen.set(name, schema.dependency ? convertAttribute(schema, value, builder) : value);
  }
  const changes = dictOf(text, plain)(
    thread,
    thread.call(initializer, [], seen) ?? new Map(),
    "the result of an initializer",
  );
  for (const [name, value] of changes) {
    if (name === "name" ? value !== given.name : !Object.hasOwn(own, name))
      fail(`an initializer cannot change the attribute '${name}'`);
  }
  return { ...given, ...Object.fromEntries(changes) };
}

export const STARLARK_RULE_TYPE: HostType<StarlarkRule> = {
  ...RULE_TYPE,
  call(rule, thread, args, names) {
    const scope = PackageScope.of(thread, "a rule");
    if (rule.name === "") fail("this rule cannot be used, because no .bzl file assigns it to a global");
    const given = declaredAttributes(thread, rule.name, args, names);
    scope.declare(thread, rule, rule.initializer ? initialize(thread, rule, rule.initializer, given) : given);
    return null;
  },
};
