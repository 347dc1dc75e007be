// Builds the workspace in the current directory, with the loader and the one rule pack that it needs.
import { openWorkspace } from "@buildgraph/core";
import { ccRules } from "@buildgraph/rules-cc";
import { starlarkLoader } from "@buildgraph/starlark/build";

const ws = await openWorkspace({ root: ".", loader: starlarkLoader(), rules: [ccRules()] });
const result = await ws.build(["//main:hello-world"]);
if (!result.ok) console.error(result.diagnostics);
await ws.close();
