import { readFileSync } from "node:fs";
import { declaredTargets } from "@buildgraph/core";
import { genericRules, shTest } from "@buildgraph/rules-generic";
import { scratchWorkspace } from "#testing/workspace";

/** A workspace whose root package has a shell test for each `name: { script, ...attributes }`. */
export async function withTests(tests, { declare = () => {}, files = {}, rules = [], ...options } = {}) {
  const entries = Object.entries(tests);
  const scripts = entries.map(([name, { script = "" }]) => [`${name}.sh`, `#!/bin/bash\n${script}\n`]);
  const loader = declaredTargets({
    "": (p) => {
      for (const [name, { script: _, ...rest }] of entries) p.add(shTest, { name, srcs: [`${name}.sh`], ...rest });
      declare(p);
    },
  });
  const scratch = await scratchWorkspace(
    { ...Object.fromEntries(scripts), ...files },
    { loader, rules: [genericRules(), ...rules], ...options },
  );
  return {
    ...scratch,
    all: (flags) => scratch.ws.test(["//:all"], { flags }),
    /** The summary of the first test. */
    first: async (flags) => (await scratch.ws.test([`//:${entries[0][0]}`], { flags })).tests[0],
  };
}

export const read = (path) => readFileSync(path, "utf8");
export const logOf = (summary) => read(summary.runs[0].log);
export const statusesOf = ({ tests }) => Object.fromEntries(tests.map(({ label, status }) => [label.slice(3), status]));
