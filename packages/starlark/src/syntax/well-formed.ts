import type { Source } from "./source.ts";
import type { Argument, Parameter } from "./tree.ts";

const ARGUMENT_ORDER = { positional: 0, named: 1, "*": 2, "**": 3 } as const;
const ARGUMENT_NAMES = {
  positional: "positional argument",
  named: "keyword argument",
  "*": "*args",
  "**": "**kwargs",
} as const;

/** Checks the order of a call's arguments, and that no keyword repeats. */
export function checkArguments(source: Source, args: readonly Argument[]): void {
  if (args.length < 2) return;
  const names = new Set<string>();
  let latest: Argument["kind"] = "positional";
  for (const { kind, name, start } of args) {
    const repeated = kind === latest && (kind === "*" || kind === "**");
    if (repeated || ARGUMENT_ORDER[kind] < ARGUMENT_ORDER[latest]) {
      throw source.error(start, `${ARGUMENT_NAMES[kind]} may not follow ${ARGUMENT_NAMES[latest]}`);
    }
    latest = kind;
    if (name === undefined) continue;
    if (names.has(name)) throw source.error(start, `duplicate keyword argument: ${name}`);
    names.add(name);
  }
}

/** Checks the order of a function's parameters, and that no name repeats. */
export function checkParameters(source: Source, parameters: readonly Parameter[]): void {
  const names = new Set<string>();
  let optional = false;
  let starred = false;
  for (const [index, { kind, name, start, default: value }] of parameters.entries()) {
    const refuse = (message: string): never => {
      throw source.error(start, message);
    };
    if (parameters[index - 1]?.kind === "**") refuse("no parameter may follow **kwargs");
    if (name && names.has(name.name)) refuse(`duplicate parameter: ${name.name}`);
    if (name) names.add(name.name);
    if (kind === "*") {
      if (starred) refuse("multiple * parameters are not allowed");
      if (!name && parameters[index + 1]?.kind !== "plain")
        refuse("a bare * must be followed by keyword-only parameters");
      starred = true;
    } else if (value) optional = true;
    else if (kind === "plain" && optional && !starred) {
      refuse(`required parameter ${name?.name} may not follow an optional parameter`);
    }
  }
}
