import { type Action, inputsOf } from "../analysis/action.ts";
import type { Artifact } from "../analysis/artifact.ts";
import type { Depset } from "../depset/depset.ts";
import { foldDepset } from "../depset/fold.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { type ConfiguredNode, type ConfiguredUniverse, CQUERY_FUNCTIONS } from "./configured-universe.ts";
import type { QueryFunction, QueryFunctions } from "./evaluation.ts";
import { javaRegex } from "./java-regex.ts";
import type { Expression } from "./syntax.ts";

type ActionFilter = (action: Action) => boolean;

const FILTERS: Readonly<Record<string, (regex: RegExp) => ActionFilter>> = {
  mnemonic: (regex) => (action) => regex.test(action.mnemonic),
  outputs: (regex) => (action) => action.outputs.some(({ path }) => regex.test(path)),
  inputs(regex) {
    const memo = new Map<Depset<Artifact>, boolean>();
    const matches = ({ direct }: Depset<Artifact>, children: boolean[]): boolean =>
      children.includes(true) || direct.some(({ path }) => regex.test(path));
    return (action) => inputsOf(action).some((files) => foldDepset(files, memo, matches));
  },
};

const misplaced = (name: string): QueryFunction<ConfiguredNode> => ({
  parameters: ["word", "set"],
  evaluate() {
    throw new BuildError("query-syntax", `${name}() gives actions, so only another filter of actions may enclose it`);
  },
});

/** The functions of `aquery`. */
export const AQUERY_FUNCTIONS: QueryFunctions<ConfiguredNode, ConfiguredUniverse> = {
  ...CQUERY_FUNCTIONS,
  ...Object.fromEntries(Object.keys(FILTERS).map((name) => [name, misplaced(name)])),
};

/** Takes the filters of actions off the outside of a query, which leaves a query of targets. */
export function splitActionFilters(query: Expression): { targets: Expression; passes: ActionFilter } {
  const filters: ActionFilter[] = [];
  let targets = query;
  while (targets.kind === "call") {
    const filter = FILTERS[targets.name];
    if (!filter) break;
    filters.push(filter(javaRegex(targets.args[0] as string, "whole")));
    targets = targets.args[1] as Expression;
  }
  return { targets, passes: (action) => filters.every((filter) => filter(action)) };
}
