import { fail } from "../errors.ts";
import { DICT_METHODS } from "../library/dict-methods.ts";
import { LIST_METHODS } from "../library/list-methods.ts";
import { STRING_METHODS } from "../library/string-methods.ts";
import { Callable, type Code, type Method } from "../values/callable.ts";
import { expectDict, expectString } from "../values/expect.ts";
import { iterate, typeName, type Value } from "../values/value.ts";
import { getField, ownEntry } from "./access.ts";
import type { Thread } from "./thread.ts";

const NO_NAMES: readonly string[] = [];

/** Calls any value. The last `names.length` of `args` are keyword arguments. */
export function call(thread: Thread, callee: Value, args: readonly Value[], names = NO_NAMES): Value {
  if (callee instanceof Callable) {
    return callee.code(thread, ...callee.signature.bind(thread, callee.name, args, names)) ?? null;
  }
  const type = typeof callee === "object" && callee !== null ? thread.environment.typeOf(callee) : undefined;
  if (!type?.call) fail(`'${typeName(thread, callee)}' object is not callable`);
  return type.call(callee as object, thread, args, names) ?? null;
}

/** Calls with `*rest` or `**keywords`, either of which may be undefined. `args` is the caller's to give away. */
export function callSpreading(
  thread: Thread,
  callee: Value,
  args: Value[],
  names: readonly string[],
  rest: Value | undefined,
  keywords: Value | undefined,
): Value {
  const given = args.length - names.length;
  const all = rest === undefined ? args : [...args.slice(0, given), ...iterate(thread, rest), ...args.slice(given)];
  if (keywords === undefined) return call(thread, callee, all, names);
  const allNames = names.slice();
  const dict = expectDict(thread, keywords, "the argument after **");
  for (const name of names) if (dict.has(name)) fail(`got multiple values for keyword argument '${name}'`);
  for (const key of dict.keys()) allNames.push(expectString(thread, key, "a keyword after **"));
  for (const value of dict.values()) all.push(value ?? null);
  return call(thread, callee, all, allNames);
}

/** Code that takes the thread and `count` positional arguments: the callee's own, wherever they need no matching. */
export function entryPoint(callee: Value, count: number): Code {
  return callee instanceof Callable && callee.signature.takesDirectly(count) ? callee.code : indirectly(callee);
}

function indirectly(callee: Value): Code {
  return (thread, ...args) => call(thread, callee, args as Value[]);
}

type MethodCode = Method<never>["code"];

/** One `x.name(a, b)` in the source, with what it would mean for each common receiver worked out in advance. */
export class MethodSite {
  private readonly name: string;
  private readonly count: number;
  private readonly onString: MethodCode | undefined;
  private readonly onList: MethodCode | undefined;
  private readonly onDict: MethodCode | undefined;

  constructor(name: string, count: number) {
    this.name = name;
    this.count = count;
    this.onString = this.direct(STRING_METHODS);
    this.onList = this.direct(LIST_METHODS);
    this.onDict = this.direct(DICT_METHODS);
  }

  /** Code that takes the thread, the receiver and the arguments. */
  entryPoint(thread: Thread, receiver: Value): MethodCode {
    if (this.onString !== undefined && typeof receiver === "string") return this.onString;
    if (this.onList !== undefined && Array.isArray(receiver)) return this.onList;
    if (this.onDict !== undefined && receiver instanceof Map) return this.onDict;
    return this.onOther(thread, receiver);
  }

  private onOther(thread: Thread, receiver: Value): MethodCode {
    const isObject = typeof receiver === "object" && receiver !== null;
    const code = isObject ? this.direct(thread.environment.typeOf(receiver).methods) : undefined;
    if (code) return code;
    const callee = getField(thread, receiver, this.name);
    return (_thread, _receiver, ...args) => call(thread, callee, args as Value[]);
  }

  private direct(methods: { readonly [name: string]: Method<never> } | undefined): MethodCode | undefined {
    const method = ownEntry(methods, this.name);
    return method?.signature.takesDirectly(this.count) ? method.code : undefined;
  }
}
