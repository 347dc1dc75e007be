import type { Rule } from "@buildgraph/core";
import { fail, type HostType, type Thread, type Value } from "../../index.ts";
import { keywords } from "../arguments.ts";
import { PackageScope } from "./package-scope.ts";

/** The attributes that a call of a rule or symbolic macro gives. */
export function declaredAttributes(
  thread: Thread,
  callee: string,
  args: readonly Value[],
  names: readonly string[],
): Record<string, Value> {
  if (args.length > names.length) fail(`${callee}() does not accept positional arguments`, "name each attribute");
  return keywords(thread, args, names);
}

/** Calling a rule, whichever language defined it, declares a target. */
export const RULE_TYPE: HostType<Rule> = {
  name: "rule",
  repr: ({ name }) => `<rule ${name}>`,
  call(rule, thread, args, names) {
    PackageScope.of(thread, "a rule").declare(thread, rule, declaredAttributes(thread, rule.name, args, names));
    return null;
  },
};
