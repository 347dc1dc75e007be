import { shBinary, shLibrary } from "@buildgraph/rules-generic";
import { expect, test } from "vitest";
import { problemsOf } from "#testing/workspace";
import { open } from "./workspace.ts";

const withScript = (attributes, script) =>
  open(
    {
      p: (p) => {
        p.add(shLibrary, { name: "lib", data: ["my note.txt"] });
        p.add(shBinary, { name: "main", srcs: ["main.sh"], ...attributes });
      },
    },
    { "p/main.sh": `#!/bin/bash\nset -eu\n${script}\n`, "p/my note.txt": "noted\n" },
  );
const NOTE = { data: ["my note.txt"], args: ["$(rlocationpath my note.txt)"] };

test.each([
  ["@bazel_tools//tools/bash/runfiles", "bazel_tools/tools/bash/runfiles"],
  ["@rules_shell//shell/runfiles", "bazel_tools/tools/bash/runfiles"],
  ["@rules_shell//shell/runfiles", "rules_shell/shell/runfiles"],
])("%s can be sourced from %s", async (library, directory) => {
  const { run } = await withScript(
    { ...NOTE, deps: [library] },
    `source "$0.runfiles/${directory}/runfiles.bash"
     cat "$(rlocation "$1")"
     echo "[$(rlocation no/such)] $(rlocation /absolute)"
     rlocation a/../b || echo refused`,
  );
  expect(await run("//p:main")).toBe("noted\n[] /absolute\nrefused\n");
});

test("use_bash_launcher loads the library first", async () => {
  const { run } = await withScript({ ...NOTE, use_bash_launcher: true }, 'cat "$(rlocation "$1")"');
  expect(await run("//p:main")).toBe("noted\n");
});

test("the data of a library, and env, reach the program", async () => {
  const attributes = { deps: [":lib"], env: { SELF: "$(rootpath main.sh)" }, env_inherit: ["EDITOR"] };
  const { build, run } = await withScript(attributes, 'cat "$0".runfiles/*/p/my*');
  expect(await run("//p:main")).toBe("noted\n");
  expect((await build("//p:main")).run).toMatchObject({ env: { SELF: "p/main.sh" }, inheritedEnv: ["EDITOR"] });
});

test("a program has one script, which is executable", async () => {
  const two = await withScript({ srcs: ["main.sh", "my note.txt"] }, "");
  expect(problemsOf(await two.ws.analyze(["//p:main"]))).toContain("exactly one file, but has 2");
  const plain = await withScript({ srcs: ["my note.txt"] }, "");
  expect(problemsOf(await plain.ws.build(["//p:main"]))).toContain("not executable");
});

test("another repository's runfiles are under external/ too, unless told not to be", async () => {
  const { run } = await withScript(
    { deps: ["@bazel_tools//tools/bash/runfiles"] },
    'cd "$0".runfiles; find . -name runfiles.bash | grep -c /external/bazel_tools/ || true',
  );
  expect(await run("//p:main")).toBe("1\n");
  expect(await run("//p:main", { legacy_external_runfiles: false })).toBe("0\n");
});
