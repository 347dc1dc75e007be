import { execFileSync } from "node:child_process";
import { commandLineOf, reachableTargets } from "@buildgraph/core";
import { ccRules } from "@buildgraph/rules-cc";
import { genericRules } from "@buildgraph/rules-generic";
import { starlarkLoader } from "@buildgraph/starlark/build";
import { expect } from "vitest";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

/** A C program that prints an expression, after some declarations. */
export const printing = (expression, before = "") =>
  `#include <stdio.h>\n${before}\nint main(void) { printf("%d", ${expression}); }\n`;

/** The files of a module with the library `@other`, but for its header `other/other.h`. */
export const OTHER_MODULE = {
  "MODULE.bazel": 'bazel_dep(name = "other")\nlocal_path_override(module_name = "other", path = "other")',
  "other/MODULE.bazel": 'module(name = "other")',
  "other/BUILD": 'cc_library(name = "other", hdrs = ["other.h"], visibility = ["//visibility:public"])',
};

/** A workspace with the pack and Starlark. */
export async function open(files, { toolchains, ...options } = {}) {
  const rules = [genericRules(), ccRules({ toolchains })];
  const scratch = await scratchWorkspace(
    { "MODULE.bazel": "", ...files },
    { loader: starlarkLoader(), rules, ...options },
  );
  const { ws } = scratch;
  const build = async (label, flags) => succeeded(await ws.build([label], { flags })).targets[0];
  return {
    ...scratch,
    build,
    /** What a program prints when it is started from outside its runfiles. */
    run: async (label, flags) =>
      execFileSync((await build(label, flags)).run.executable, { cwd: "/", encoding: "utf8" }),
    /** The mnemonics of the actions that a build runs. */
    async rerun(label, flags) {
      scratch.takeEvents();
      await build(label, flags);
      return scratch.takeEvents("action-started").map(({ action }) => action.mnemonic);
    },
    /** The arguments of the first action of a kind beneath a target, between spaces. */
    async command(label, mnemonic, flags) {
      const actions = reachableTargets(succeeded(await ws.analyze([label], { flags })).targets).flatMap(
        (target) => target.actions,
      );
      return commandLineOf(actions.find((action) => action.mnemonic === mnemonic)).argv.join(" ");
    },
    /** The diagnostics of a build that must fail. */
    async problems(label, flags) {
      const result = await ws.build([label], { flags });
      expect(result.ok).toBe(false);
      return problemsOf(result);
    },
    /** The names of the symbols that an output defines. */
    symbols: (path) =>
      execFileSync("nm", ["--defined-only", "-j", scratch.path(`bazel-bin/${path}`)], { encoding: "utf8" }).split("\n"),
  };
}
