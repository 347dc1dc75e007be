import { readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { problemsOf, succeeded } from "#testing/workspace";
import { HTTP, repositoryWorkspace, serve, tarball } from "./fixtures.ts";

const local = (name, path = name) => `local_repository(name = "${name}", path = "${path}")\n`;
const labelsOf = (result) => succeeded(result).targets.map(({ label }) => String(label));

test("a macro loaded from one repository declares the next, and maybe() keeps the first", async () => {
  const { directory, path } = await repositoryWorkspace({
    WORKSPACE: `PLACE = "mine"\n${local("deps")}${local("lib", "x")}local_repository(name = "lib", path = PLACE)
load("@deps//:deps.bzl", "deps")\ndeps()\nlocal_repository(name = "late", path = PLACE)`,
    "deps/BUILD": "",
    "deps/deps.bzl": `load("@bazel_tools//tools/build_defs/repo:utils.bzl", "maybe")
def deps():
    for name in ["lib", "extra"]:
        maybe(native.local_repository, name, path = "deps")
    if native.existing_rules()["lib"]["kind"] != "local_repository":
        fail()`,
    "mine/BUILD": "",
  });
  expect([await directory("lib"), await directory("extra"), await directory("late")]).toEqual(
    ["mine", "deps", "mine"].map(path),
  );
});

test.each([
  [`load("@lib//:a.bzl", "a")\n${local("lib")}`, /^WORKSPACE:1:1: .*'@lib' is not declared before the load/],
  [local("lob"), /no such repository '@lib'\nHint: did you mean 'lob'/],
  [local("lib", "nowhere"), /^WORKSPACE:1:\d+: cannot fetch @lib: nowhere is not a directory/],
  ['local_repository(name = "lib", pth = "x")', /^WORKSPACE:1:\d+: local_repository has no attribute 'pth'/],
  [local("../lib"), /not a valid repository name/],
])("explains a mistake (%#)", async (WORKSPACE, message) => {
  expect(await (await repositoryWorkspace({ WORKSPACE })).failure("lib")).toMatch(message);
});

test("stand-ins and their set-up macros need nothing, nor does a label in visibility", async () => {
  const { url, paths } = await serve({});
  const { ws } = await repositoryWorkspace({
    WORKSPACE: `${HTTP}[http_archive(name = name, url = "${url}/a.zip") for name in ["rules_cc", "friend"]]
load("@rules_cc//cc:unheard_of.bzl", "set_up")\nset_up(version = 3)`,
    BUILD: 'load("@rules_cc//cc:defs.bzl", "cc_library")\ncc_library(name = "t", visibility = ["@friend//:__pkg__"])',
  });
  expect([succeeded(await ws.fetch(["//:t"])).repositories.size, paths()]).toEqual([0, []]);
});

test("a build follows a changed declaration and a removed repository, in this process and a new one", async () => {
  const archive = (word) => tarball({ BUILD: `genrule(name = "g", outs = ["o"], cmd = "echo ${word} >$@")` });
  const { url, paths } = await serve({ "/1.tgz": archive("one"), "/2.tgz": archive("two") });
  const declare = (n) => ({ WORKSPACE: `${HTTP}http_archive(name = "a", url = "${url}/${n}.tgz")` });
  const { ws, write, reopen, path } = await repositoryWorkspace(declare(1));
  const build = async (opened) => [
    readFileSync(path(succeeded(await opened.build(["@a//:g"])).targets[0].outputs[0]), "utf8"),
    paths(),
  ];
  expect(await build(ws)).toEqual(["one\n", ["/1.tgz"]]);
  write(declare(2));
  expect(await build(ws)).toEqual(["two\n", ["/2.tgz"]]);
  expect(await build(await reopen())).toEqual(["two\n", []]);
  for (const opened of [await reopen(), ws]) {
    rmSync(`${ws.outputBase}/external/a`, { recursive: true });
    expect(await build(opened)).toEqual(["two\n", ["/2.tgz"]]);
  }
  // A fetch that fails leaves the last one in place.
  write(declare(3));
  expect((await ws.build(["@a//:g"])).ok).toBe(false);
  write(declare(2));
  expect(await build(ws)).toEqual(["two\n", ["/3.tgz"]]);
});

test("new_local_repository sees a new file, and never writes into the directory", async () => {
  const { ws, write, path } = await repositoryWorkspace({
    WORKSPACE: 'new_local_repository(name = "n", path = "src", build_file = "third_party/n.BUILD")',
    "third_party/BUILD": "",
    "third_party/n.BUILD": '[filegroup(name = "_" + file) for file in glob(["*.c"])]',
    "src/BUILD.bazel": "# theirs",
    "src/a.c": "",
  });
  expect(labelsOf(await ws.load(["@n//:all"]))).toEqual(["@n//:_a.c"]);
  write({ "src/b.c": "" });
  expect(labelsOf(await ws.load(["@n//:all"]))).toEqual(["@n//:_a.c", "@n//:_b.c"]);
  expect(readFileSync(path("src/BUILD.bazel"), "utf8")).toBe("# theirs");
});

test("beside a MODULE.bazel, WORKSPACE supplies only what no module does", async () => {
  const { directory, failure, path, ws } = await repositoryWorkspace({
    "MODULE.bazel": 'bazel_dep(name = "lib")\nlocal_path_override(module_name = "lib", path = "new")',
    WORKSPACE: `${local("lib", "old")}${local("only", "old")}load("@absent//:a.bzl", "a")`,
    BUILD: 'cc_library(name = "t")',
    "new/MODULE.bazel": 'module(name = "lib")',
    "old/BUILD": "",
  });
  succeeded(await ws.analyze(["//:t"]));
  expect([await directory("lib"), await directory("only")]).toEqual([path("new"), path("old")]);
  expect(await directory("lib", { flags: { enable_bzlmod: false } })).toBe(path("old"));
  expect(await failure("only", { flags: { enable_workspace: "false" } })).toContain("no such repository");
  expect(problemsOf(await ws.analyze(["//:t"], { flags: { enable_workspace: "true" } }))).toContain("@absent");
});

test("REPO.bazel gives packages their defaults, and ignores directories", async () => {
  const { ws } = await repositoryWorkspace({
    "REPO.bazel":
      'repo(default_visibility = ["//visibility:public"], features = ["a"])\nignore_directories(["**/node_modules"])',
    BUILD: 'filegroup(name = "t", srcs = ["//lib"])',
    "lib/BUILD": 'package(features = ["b"])\nfilegroup(name = "lib")',
    "lib/node_modules/x/BUILD": "broken(",
  });
  expect(labelsOf(await ws.analyze(["//..."]))).toEqual(["//:t", "//lib:lib"]);
  expect((await ws.load(["//lib"])).targets[0].defaults.features).toEqual(["a", "b"]);
});

test("repo_mapping renames within one repository, and bind names a target of new_http_archive", async () => {
  const { url } = await serve({ "/a.tgz": tarball({ "top/word": "" }) });
  const { ws } = await repositoryWorkspace({
    WORKSPACE: `local_repository(name = "user", path = "user", repo_mapping = {"@theirs": "@old"})
new_http_archive(name = "old", url = "${url}/a.tgz", strip_prefix = "top", build_file_content = "exports_files(['word'])")
bind(name = "bound", actual = "@old//:word")`,
    BUILD: 'filegroup(name = "bound", srcs = ["//external:bound"])\nfilegroup(name = "bad", srcs = ["@theirs//:word"])',
    "user/BUILD": 'filegroup(name = "t", srcs = ["@theirs//:word"])',
  });
  const { targets } = succeeded(await ws.build(["@user//:t", "//:bound"]));
  expect(targets.map(({ outputs }) => outputs)).toEqual(Array(2).fill([expect.stringMatching(/\/word$/)]));
  expect(problemsOf(await ws.analyze(["//:bad"]))).toContain("no such repository '@theirs'");
});
