import { BuildError, codeVersion, type Loader, spellingHint } from "@buildgraph/core";
import { StarlarkRule } from "./definitions/rule.ts";
import { runBuildFile } from "./loading/build-file.ts";
import { moduleNode } from "./loading/module-node.ts";
import { symbolDigestNode } from "./loading/symbol-digest.ts";
import { RESOLVER_FLAGS } from "./repositories/flags.ts";
import { RESOLVER } from "./repositories/resolver.ts";
import { STARLARK_FLAGS } from "./session.ts";

/** The loader of Bazel workspaces: it reads MODULE.bazel, WORKSPACE and BUILD files, and the `.bzl` files that they load. */
export function starlarkLoader(): Loader {
  return {
    buildFileNames: ["BUILD.bazel", "BUILD"],
    flags: { ...STARLARK_FLAGS, ...RESOLVER_FLAGS },
    repositories: RESOLVER,
    version: codeVersion(new URL("../index.js", import.meta.url).href),
    loadPackage: runBuildFile,
    digestRule: (rule, graph) =>
      rule instanceof StarlarkRule ? rule.symbol && graph.get(symbolDigestNode, rule.symbol) : undefined,
    async loadSymbol(file, name, graph) {
      const { globals } = await graph.get(moduleNode, file);
      if (globals.has(name)) return globals.get(name);
      throw new BuildError("invalid-load", `the file '${file}' does not export '${name}'`, {
        hint: spellingHint(name, globals.keys()),
      });
    },
  };
}
