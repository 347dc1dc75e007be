import { attributeOf } from "@buildgraph/core";
import { starlarkLoader } from "@buildgraph/starlark/build";
import { expect, test } from "vitest";
import { scratchWorkspace, succeeded } from "#testing/workspace";

const BUILD = 'filegroup(name = "x", tags = ["%s@%s" % (module_name(), module_version())])';
const MODULES = {
  "MODULE.bazel": `module(name = "top", version = "1.2")
bazel_dep(name = "dep")
local_path_override(module_name = "dep", path = "dep")`,
  "dep/MODULE.bazel": 'module(name = "dep", version = "3")',
  "dep/BUILD": BUILD,
};

test.each([
  ["//:x", "top@1.2", MODULES],
  ["@dep//:x", "dep@3", MODULES],
  ["//:x", "None@None", { WORKSPACE: "" }],
])("the module of %s is %s", async (label, expected, files) => {
  const { ws } = await scratchWorkspace({ BUILD, ...files }, { loader: starlarkLoader() });
  expect(attributeOf(succeeded(await ws.load([label])).targets[0], "tags")).toEqual([expected]);
});
