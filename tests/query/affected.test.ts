import { chmodSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "buildgraph";
import { describe, expect, onTestFinished, test } from "vitest";
import { needs } from "#testing/needs";
import { bazelWorkspace, commitAll, git, labelsOf, PUBLIC } from "#testing/query";
import { scratchDirectory, writeFiles } from "#testing/scratch";
import { problemsOf, succeeded } from "#testing/workspace";

const DEFS = `"""Rules."""
load(":words.bzl", "FAREWELL", "greeting")

def _hello(ctx):
    """Says hello."""
    ctx.actions.write(ctx.actions.declare_file(ctx.label.name), greeting())

def _bye(ctx):
    ctx.actions.write(ctx.actions.declare_file(ctx.label.name), FAREWELL)

hello = rule(_hello, toolchains = ["//tool:type"])
bye = rule(_bye)
`;
const WORDS = 'FAREWELL = "bye"\ndef greeting():\n    return "hi"\n';
const LIB = `${PUBLIC}exports_files(["shared.txt"])
filegroup(name = "texts", srcs = glob(["*.md"]))
filegroup(name = "tree", srcs = ["assets"])
`;
const FILES = {
  "MODULE.bazel":
    'register_toolchains("//tool:chain")\nbazel_dep(name = "near")\nlocal_path_override(module_name = "near", path = "near")\n',
  ".bazelignore": "near",
  ".bazelrc": "build -c opt\n",
  "near/MODULE.bazel": 'module(name = "near")',
  "near/BUILD": `${PUBLIC}filegroup(name = "near", srcs = ["near.txt"])`,
  "near/near.txt": "",
  BUILD: "",
  "defs.bzl": DEFS,
  "words.bzl": WORDS,
  "lib/BUILD": LIB,
  "lib/one.md": "1",
  "lib/two.md": "2",
  "lib/shared.txt": "",
  "lib/unused.txt": "",
  "lib/assets/deep/icon": "",
  "say/BUILD": 'load("//:defs.bzl", "bye", "hello")\nhello(name = "hello")\nbye(name = "bye")',
  "tool/BUILD": `${PUBLIC}toolchain_type(name = "type")
filegroup(name = "impl", srcs = ["compiler"])
toolchain(name = "chain", toolchain_type = ":type", toolchain = ":impl")`,
  "tool/compiler": "",
  "app/BUILD": `sh_test(name = "test", srcs = ["t.sh"], data = [":data"])
filegroup(name = "data", srcs = ["//lib:texts", "//lib:shared.txt"])
filegroup(name = "far", srcs = ["@near"])`,
  "app/t.sh": "#!/bin/sh\n",
};
const TEXT_USERS = "//app:data //app:test //lib:texts";
const EVERYTHING =
  "//app:data //app:far //app:test //lib:texts //lib:tree //say:bye //say:hello //tool:chain //tool:impl //tool:type";
const affected = async (ws, change, options) => labelsOf(succeeded(await ws.affected(change, options))).join(" ");

test.for([
  ["lib/one.md", TEXT_USERS],
  ["//lib:one.md", TEXT_USERS],
  ["lib/deleted.md", TEXT_USERS],
  ["lib/deleted.txt", ""],
  ["lib/unused.txt", ""],
  ["lib/assets/deep/icon", "//lib:tree"],
  ["lib", `${TEXT_USERS} //lib:tree`],
  ["words.bzl", "//say:bye //say:hello"],
  ["tool/compiler", "//say:hello //tool:chain //tool:impl"],
  ["near/near.txt", "//app:far"],
  [".bazelrc", EVERYTHING],
])("the file %s reaches its users", async ([file, expected]) => {
  const { ws } = await bazelWorkspace(FILES);
  expect(await affected(ws, { files: [file] })).toBe(expected);
});

test("MODULE.bazel reaches what uses a repository or a toolchain", async () => {
  const { ws } = await bazelWorkspace(FILES);
  const labels = await affected(ws, { files: ["MODULE.bazel"] });
  expect(labels).toMatch(/\/\/app:far.*\/\/say:hello/);
  expect(labels).not.toContain("//lib:");
});

test("says why, and can keep to tests", async () => {
  const { ws } = await bazelWorkspace(FILES);
  const { targets } = await ws.affected({ files: ["one.md"] }, { directory: "lib", testsOnly: true });
  expect(targets.map(({ target, via, cause }) => `${target.label} ${via} ${cause.label} ${cause.kind}`)).toEqual([
    "//app:test //app:data //lib:one.md contents",
  ]);
});

test("finds the owners of files", async () => {
  const { ws, path } = await bazelWorkspace(FILES);
  const files = [path("lib/one.md"), "lib/shared.txt", "lib/assets/deep/icon", "lib/unused.txt"];
  const { owners } = succeeded(await ws.owners(files));
  expect(files.map((file) => labelsOf({ targets: owners.get(file) }))).toEqual([
    ["//lib:texts"],
    ["//app:data"],
    ["//lib:tree"],
    [],
  ]);
  expect(problemsOf(await ws.owners(["../elsewhere"]))).toContain("outside the workspace");
});

test("hashes are the same in another checkout, and change along the dependencies", async () => {
  const [first, second] = [await bazelWorkspace(FILES), await bazelWorkspace(FILES)];
  const hashesOf = async ({ ws }) => succeeded(await ws.targetHashes(["//..."])).hashes;
  const before = await hashesOf(first);
  expect(new Set(before.values()).size).toBe(10);
  second.write({ "lib/BUILD": `# Moved down.\n${LIB}`, "lib/two.md": "two" });
  const changed = [...(await hashesOf(second))].filter(([label, hash]) => before.get(label) !== hash);
  expect(changed.map(([label]) => label).join(" ")).toBe(TEXT_USERS);
});

describe.runIf(needs("git"))("against a revision", () => {
  const edit =
    (files) =>
    ({ write }) =>
      write(files);
  test.for([
    [
      "comments and docstrings",
      edit({ "defs.bzl": `# Note.\n${DEFS.replace("Says", "Writes")}`, ".bazelrc": "# x\nbuild -c opt" }),
      "",
    ],
    ["a function that one rule calls", edit({ "words.bzl": WORDS.replace("hi", "hey") }), "//say:hello"],
    ["a constant that the other reads", edit({ "words.bzl": WORDS.replace("bye", "adieu") }), "//say:bye"],
    ["an attribute", edit({ "lib/BUILD": LIB.replace('"tree"', '"tree", tags = ["x"]') }), "//lib:tree"],
    ["a new package", edit({ "new/BUILD": 'filegroup(name = "new")' }), "//new:new"],
    ["a file in a source directory", edit({ "lib/assets/more": "" }), "//lib:tree"],
    ["a local repository", edit({ "near/near.txt": "x" }), "//app:far"],
    ["flags", edit({ ".bazelrc": "build -c dbg" }), EVERYTHING],
    ["a deletion", ({ path }) => rmSync(path("lib/one.md")), TEXT_USERS],
    ["a renaming", ({ path }) => renameSync(path("lib/one.md"), path("lib/uno.md")), TEXT_USERS],
    ["a mode", ({ path }) => chmodSync(path("app/t.sh"), 0o644), "//app:test"],
  ])("sees %s", async ([, change, expected]) => {
    const scratch = await bazelWorkspace(FILES);
    commitAll(scratch.root);
    change(scratch);
    const index = readFileSync(scratch.path(".git/index"));
    expect(await affected(scratch.ws, { base: "HEAD" })).toBe(expected);
    expect(readFileSync(scratch.path(".git/index"))).toEqual(index);
  });

  test("reads links, a submodule, and a workspace below the top of the repository", async () => {
    const top = scratchDirectory({
      "ws/MODULE.bazel": "",
      "ws/BUILD": 'filegroup(name = "linked", srcs = ["link"])\nfilegroup(name = "vendored", srcs = ["sub/é ü"])',
      "ws/sub/é ü": "1",
      "outside.txt": "1",
    });
    symlinkSync("../outside.txt", join(top, "ws/link"));
    commitAll(join(top, "ws/sub"));
    commitAll(top);
    const ws = await openWorkspace({ root: join(top, "ws"), outputBase: scratchDirectory() });
    onTestFinished(() => ws.close());
    expect(await affected(ws, { base: "HEAD" })).toBe("");
    writeFiles(top, { "outside.txt": "2" });
    commitAll(top);
    expect(await affected(ws, { base: "HEAD~1" })).toBe("//:linked");
    writeFiles(top, { "ws/sub/é ü": "2" });
    expect(await affected(ws, { base: "HEAD" })).toBe("//:vendored");
  });

  test("takes a package that was broken as new, and refuses what is no commit", async () => {
    const { ws, root, write } = await bazelWorkspace({ "a/BUILD": "(", "b/BUILD": 'filegroup(name = "b")' });
    expect(problemsOf(await ws.affected({ base: "HEAD" }))).toContain("not a git repository");
    commitAll(root);
    write({ "a/BUILD": 'filegroup(name = "a")' });
    expect(await affected(ws, { base: "HEAD" })).toBe("//a:a");
    for (const base of ["absent", "--all", "", "HEAD:a"])
      expect((await ws.affected({ base })).diagnostics[0].code).toBe("invalid-revision");
    expect(git(root, "status", "--porcelain")).toBe(" M a/BUILD\n");
  });
});
