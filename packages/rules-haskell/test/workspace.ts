import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { ccRules } from "@buildgraph/rules-cc";
import { genericRules } from "@buildgraph/rules-generic";
import { haskellRules } from "@buildgraph/rules-haskell";
import { starlarkLoader } from "@buildgraph/starlark/build";
import { expect } from "vitest";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

/** A BUILD file with the rules loaded, and `:base`. */
export function buildFile(text) {
  return `
load("@rules_haskell//haskell:cabal.bzl", "haskell_cabal_binary", "haskell_cabal_library")
load("@rules_haskell//haskell:defs.bzl", "ghc_plugin", "haskell_binary", "haskell_doc", "haskell_library", "haskell_repl", "haskell_test", "haskell_toolchain_library")
load("@rules_haskell//haskell:doctest.bzl", "haskell_doctest")
haskell_toolchain_library(name = "base")
${text}`;
}

/** A workspace with the pack. `BUILD` is passed through `buildFile`. */
export async function open({ BUILD, ...files }, { haskell, ...options } = {}) {
  const scratch = await scratchWorkspace(
    { ...(files.WORKSPACE ? {} : { "MODULE.bazel": "" }), BUILD: buildFile(BUILD), ...files },
    { loader: starlarkLoader(), rules: [genericRules(), ccRules(), haskellRules(haskell)], ...options },
  );
  const build = async (label, flags) => succeeded(await scratch.ws.build([label], { flags })).targets[0];
  /** What the actions have printed since the last call. */
  const printed = () =>
    scratch
      .takeEvents("action-finished")
      .map(({ output }) => output)
      .join("");
  return {
    ...scratch,
    build,
    printed,
    read: (path) => readFileSync(scratch.path(path), "utf8"),
    /** What a program prints. */
    async run(label, { flags, args = [], input } = {}) {
      const { run } = await build(label, flags);
      const env = { ...process.env, BUILD_WORKSPACE_DIRECTORY: scratch.root };
      return execFileSync(run.executable, args, { cwd: run.workingDirectory, env, input, encoding: "utf8" }).trim();
    },
    /** The diagnostics and output of a build that must fail. */
    async failure(label, flags) {
      const result = await scratch.ws.build([label], { flags });
      expect(result.ok).toBe(false);
      return problemsOf(result) + printed();
    },
  };
}
