import {
  attributeOf,
  ComputedDefault,
  Label,
  type PackageId,
  queriedAttribute,
  type RuleTarget,
  Select,
  Selector,
} from "@buildgraph/core";
import { type Callable, fail, type Thread, Tuple, type Value } from "../../index.ts";
import { builtin, text } from "../arguments.ts";
import { Declarations } from "../repositories/declarations.ts";
import { PackageScope } from "./package-scope.ts";

/** An attribute's value in a form that another rule of the package would accept. */
function asWritten(value: unknown, home: PackageId): Value {
  const each = (item: unknown): Value => asWritten(item, home);
  if (value instanceof Label) {
    return value.packageId === home
      ? `:${value.name}`
      : value.repository === home.repository
        ? `//${value.packageName}:${value.name}`
        : absolute(value);
  }
  if (Array.isArray(value)) return new Tuple(value.map(each));
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [each(key), each(item)]));
  if (!(value instanceof Select)) return value as Value;
  const piece = (item: unknown): Value => (Array.isArray(item) ? item.map(each) : each(item));
  return new Select(
    value.parts.map((part) =>
      part instanceof Selector
        ? new Selector(new Map(Array.from(part.branches, ([key, item]) => [key, piece(item)])), part.noMatchError)
        : piece(part),
    ),
  );
}

function absolute({ repository, packageName, name }: Label): string {
  const isShared = repository === "" && (packageName === "visibility" || packageName === "conditions");
  return `${isShared ? "" : `@@${repository}`}//${packageName}:${name}`;
}

function attributeValue(target: RuleTarget, name: string): unknown {
  return name.startsWith("generator_") ? (queriedAttribute(target, name) ?? null) : attributeOf(target, name);
}

function describe(scope: PackageScope, target: RuleTarget): ReadonlyMap<string, Value> {
  const { described } = scope;
  const known = described.get(target);
  if (known) return known;
  const view = new Map<string, Value>([
    ["name", target.label.name],
    ["kind", target.rule.name],
  ]);
  for (const name of target.rule.attributes.keys()) {
    const value = name.startsWith("_") || name === "kind" ? null : attributeValue(target, name);
    if (value !== null && !(value instanceof ComputedDefault)) view.set(name, asWritten(value, target.label.packageId));
  }
  described.set(target, view);
  return view;
}

function scopeOf(thread: Thread, what: string): PackageScope {
  const scope = PackageScope.of(thread, what);
  return scope.expansion?.isFinalizer === false
    ? fail(`${what} cannot be used in a symbolic macro, unless it is a finalizer`)
    : scope;
}

/** Finalizers do not see one another's targets, so that their order does not matter. */
const isShown = (scope: PackageScope, target: RuleTarget): boolean => scope.beforeFinalizers?.has(target.label) ?? true;

export const EXISTING_RULE_FUNCTIONS: readonly Callable[] = [
  builtin("existing_rule", "name, /", (args, thread) => {
    const repositories = Declarations.of(thread);
    if (repositories) return repositories.describe(args.required("name", text));
    const scope = scopeOf(thread, "existing_rule()");
    const target = scope.builder.rule(args.required("name", text));
    return target && isShown(scope, target) ? describe(scope, target) : null;
  }),
  builtin("existing_rules", "", (_args, thread) => {
    const repositories = Declarations.of(thread);
    if (repositories)
      return new Map(Array.from(repositories.calls.keys(), (name) => [name, repositories.describe(name)]));
    const scope = scopeOf(thread, "existing_rules()");
    const shown = scope.builder.rules().filter((target) => isShown(scope, target));
    return new Map(shown.map((target) => [target.label.name, describe(scope, target)]));
  }),
];
