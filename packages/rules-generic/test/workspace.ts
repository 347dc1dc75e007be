import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { declaredTargets } from "@buildgraph/core";
import { genericRules } from "@buildgraph/rules-generic";
import { scratchWorkspace, succeeded } from "#testing/workspace";

/** A workspace with the pack, whose packages are declared in TypeScript. */
export async function open(packages, files = {}, options = {}) {
  const scratch = await scratchWorkspace(files, {
    loader: declaredTargets(packages),
    rules: [genericRules()],
    ...options,
  });
  const build = async (label, flags) => succeeded(await scratch.ws.build([label], { flags })).targets[0];
  return {
    ...scratch,
    build,
    /** The text of a target's first output. */
    output: async (label, flags) => readFileSync(scratch.path((await build(label, flags)).outputs[0]), "utf8"),
    /** What a program prints when it is started from outside its runfiles. */
    async run(label, flags) {
      const { run } = await build(label, flags);
      return execFileSync(run.executable, run.args, { cwd: "/", encoding: "utf8", stdio: "pipe" });
    },
  };
}
