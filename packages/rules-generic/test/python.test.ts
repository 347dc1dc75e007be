import { toolchain } from "@buildgraph/core";
import { PyInfo, pyBinary, pyLibrary, pyRuntime, pyRuntimePair } from "@buildgraph/rules-generic";
import { describe, expect, test } from "vitest";
import { needs } from "#testing/needs";
import { problemsOf } from "#testing/workspace";
import { open } from "./workspace.ts";

const withProgram = (attributes, files = {}) =>
  open(
    {
      lib: (p) => {
        p.add(pyLibrary, { name: "lib", srcs: ["src/deep.py"], imports: ["src"], visibility: ["//visibility:public"] });
      },
      app: (p) => {
        p.add(pyBinary, { name: "main", srcs: ["main.py"], ...attributes });
        p.add(pyRuntime, { name: "runtime", interpreter: "python.sh" });
        p.add(pyRuntimePair, { name: "pair", py3_runtime: ":runtime" });
        p.add(toolchain, { name: "own", toolchain: ":pair", toolchain_type: "@rules_python//python:toolchain_type" });
      },
    },
    { "lib/src/deep.py": "WORD = 'deep'", ...files },
  );

test("PyInfo gathers sources and import paths", async () => {
  const { ws } = await withProgram({ deps: ["//lib"], imports: [".", "/ignored"] });
  const info = (await ws.analyze(["//app:main"])).targets[0].require(PyInfo);
  expect(info.transitive_sources.toArray().map(String)).toEqual(["lib/src/deep.py", "app/main.py"]);
  expect(info.imports.toArray().map((path) => path.replace(/^\w+/, ""))).toEqual(["/lib/src", "/app"]);
});

test("directories without __init__.py get one, unless told not to", async () => {
  const initFiles = async (attributes, flags) => {
    const { ws } = await withProgram({ srcs: ["main.py", "__init__.py"], deps: ["//lib"], ...attributes });
    return (await ws.analyze(["//app:main"], { flags })).targets[0].runfiles.emptyFiles.toArray().sort();
  };
  expect(await initFiles({})).toEqual(["lib/__init__.py", "lib/src/__init__.py"]);
  expect(await initFiles({ legacy_create_init: false })).toEqual([]);
  expect(await initFiles({}, { incompatible_default_to_explicit_init_py: true })).toEqual([]);
});

test.each([
  [{ srcs: ["other.py"] }, "default main file 'main.py' is not in 'srcs'"],
  [{ srcs: ["a/main.py", "b/main.py"] }, "matches both"],
  [{ python_version: "PY2" }, "Python 2 is not supported"],
  [{ imports: ["../../.."] }, "outside the runfiles"],
])("%j is refused", async (attributes, message) => {
  const { ws } = await withProgram(attributes);
  expect(problemsOf(await ws.analyze(["//app:main"]))).toContain(message);
});

describe.runIf(needs("python3"))("a program", () => {
  test("imports by package, by import path and from beside itself, and still gets the standard library", async () => {
    const { run } = await withProgram(
      { srcs: ["start.py", "beside.py", "json.py"], main: "start.py", deps: ["//lib"], args: ["x"] },
      {
        "app/start.py": `import deep, beside, json, sys, lib.src.deep
print(__name__, deep.WORD, lib.src.deep.WORD, beside.WORD, json.dumps(sys.argv[1:]))`,
        "app/beside.py": "WORD = 'beside'",
        "app/json.py": "raise Exception('shadowed')",
      },
    );
    expect(await run("//app:main")).toBe('__main__ deep deep beside ["x"]\n');
  });

  test.each([
    ["@rules_python//python/runfiles", "from python.runfiles import Runfiles as runfiles"],
    ["@rules_python//python/runfiles", "from rules_python.python.runfiles import runfiles"],
    ["@bazel_tools//tools/python/runfiles", "from bazel_tools.tools.python.runfiles import runfiles"],
  ])("finds data with %s, after '%s'", async (library, line) => {
    const { run } = await withProgram(
      { deps: [library], data: ["note.txt"], args: ["$(rlocationpath note.txt)"] },
      {
        "app/main.py": `${line}\nimport sys\nprint(open(runfiles.Create().Rlocation(sys.argv[1])).read())`,
        "app/note.txt": "noted",
      },
    );
    expect(await run("//app:main")).toBe("noted\n");
  });

  test("runs on a registered interpreter, with its arguments", async () => {
    const { run } = await withProgram(
      { interpreter_args: ["-O"] },
      { "app/main.py": "print(__debug__)", "app/python.sh": '#!/bin/sh\necho own\nexec python3 "$@"' },
    );
    expect(await run("//app:main", { extra_toolchains: ["//app:own"] })).toBe("own\nFalse\n");
  });

  test("says so when its version of Python is missing", async () => {
    const { run } = await withProgram({ python_version: "3.99" }, { "app/main.py": "" });
    await expect(run("//app:main")).rejects.toThrow("cannot start python3.99");
  });
});
