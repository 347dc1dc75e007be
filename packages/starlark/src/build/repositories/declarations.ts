import {
  BuildError,
  Label,
  type LabelContext,
  type Location,
  type RepositoryDeclaration,
  type RepositoryRule,
} from "@buildgraph/core";
import { fail, type Thread, Tuple, type Value } from "../../index.ts";

/** A call of a repository rule, with its arguments as they were written. */
export interface RepositoryCall {
  readonly name: string;
  readonly rule: RepositoryRule;
  readonly given: Readonly<Record<string, unknown>>;
  readonly location: Location | undefined;
}

/** Attributes that Bazel lets every repository rule have, and that change nothing. */
const DESCRIPTIVE = new Set(["tags", "visibility", "licenses"]);

export function checkRepositoryName(name: unknown): string {
  if (typeof name === "string" && /^[\w][\w.-]*$/.test(name)) return name;
  return fail(
    typeof name === "string" ? `'${name}' is not a valid repository name` : "a repository needs a name, as a string",
    "a name starts with a letter or digit, and holds only those and the characters _ - .",
  );
}

/** Checks a call's arguments, whose labels are read in `context`. */
export function declarationOf(call: RepositoryCall, canonical: string, context: LabelContext): RepositoryDeclaration {
  const { name, rule, location } = call;
  const given = Object.entries(call.given).filter(([key]) => !DESCRIPTIVE.has(key) || rule.definition.attrs?.[key]);
  const attributes = at(location, () => rule.attributes(Object.fromEntries(given), context));
  return { name: canonical, originalName: name, rule, attributes, location };
}

/** A copy that later changes to a list or dict do not reach. Attribute values are two levels deep. */
export function snapshot(value: unknown, depth = 2): unknown {
  if (depth === 0) return value;
  if (Array.isArray(value)) return [...value];
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [key, snapshot(item, depth - 1)]));
  return value;
}

/** The context of a thread that may call repository rules. */
export interface DeclaringScope {
  readonly declarations: Declarations;
}

/** The repositories that a WORKSPACE file or a module extension has declared so far. */
export class Declarations {
  readonly calls: Map<string, RepositoryCall>;
  readonly #accept: (call: RepositoryCall) => void;

  /** `accept` fails for a call that is mistaken. */
  constructor(accept: (call: RepositoryCall) => void, earlier: ReadonlyMap<string, RepositoryCall> = new Map()) {
    this.calls = new Map(earlier);
    this.#accept = accept;
  }

  static of(thread: Thread): Declarations | undefined {
    const declarations = (thread.context as Partial<DeclaringScope> | undefined)?.declarations;
    return declarations instanceof Declarations ? declarations : undefined;
  }

  add(thread: Thread, rule: RepositoryRule, { name, ...rest }: Readonly<Record<string, Value>>): void {
    const given = Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, snapshot(value)]));
    const call = { name: checkRepositoryName(name), rule, given, location: thread.location(0) };
    this.#accept(call);
    this.calls.set(call.name, call);
  }

  /** What `existing_rule` gives. */
  describe(name: string): Map<string, Value> | null {
    const call = this.calls.get(name);
    if (!call) return null;
    const defaults = Object.entries(call.rule.definition.attrs ?? {}).map(([key, schema]) => [key, schema.default]);
    const entries = [["name", name], ["kind", call.rule.name], ...defaults, ...Object.entries(call.given)];
    const shown = entries.filter(([key, value]) => value !== null && !String(key).startsWith("_"));
    return new Map(shown.map(([key, value]) => [String(key), asExisting(value)]));
  }
}

function asExisting(value: unknown): Value {
  if (Array.isArray(value)) return new Tuple(value.map((item) => (item instanceof Label ? String(item) : item)));
  return value instanceof Label ? String(value) : (value as Value);
}

/** Places the errors of `work`. */
export function at<T>(location: Location | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof BuildError ? error.within({ location }) : error;
  }
}
