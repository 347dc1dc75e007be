import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { needs } from "#testing/needs";
import { scratchDirectory } from "#testing/scratch";
import { problemsOf, succeeded } from "#testing/workspace";
import { gitOrigin, integrityOf, linePatch, repositoryWorkspace, serve, tarball } from "./fixtures.ts";

const dep = (key, more = "") => `bazel_dep(name = "${key.split("@")[0]}", version = "${key.split("@")[1]}", ${more})\n`;

/** Publishes modules by `name@version`. Each has a file `id` that holds that key. */
async function registry(modules) {
  const routes = {};
  const server = await serve(routes);
  for (const [key, { deps = "", level = 0, source = {}, files = {} }] of Object.entries(modules)) {
    const [name, version] = key.split("@");
    const archive = tarball({ id: `${key}\n`, BUILD: "", ...files });
    const folder = `/modules/${name}/${version}`;
    routes[`${folder}/MODULE.bazel`] =
      `module(name = "${name}", version = "${version}", compatibility_level = ${level})\n${deps}`;
    routes[`${folder}/source.json`] = JSON.stringify({
      url: `${server.url}/${key}.tgz`,
      integrity: integrityOf(archive),
      ...source,
    });
    routes[`/${key}.tgz`] = archive;
  }
  const open = (text, files = {}, before = []) =>
    repositoryWorkspace({ "MODULE.bazel": text, ...files }, { flags: { registry: [...before, server.url] } });
  return { ...server, routes, open };
}

test.each([
  ["1.9", "1.10"],
  ["1.0-rc1", "1.0"],
  ["1.0", "1.0.bcr.1"],
  ["2024-07-02", "2025-11-05.bcr.1"],
  ["1.5", "1.a"],
])("of %s and %s the second is selected", async (low, high) => {
  const { open, paths } = await registry({ "a@1": { deps: dep(`b@${high}`) }, [`b@${low}`]: {}, [`b@${high}`]: {} });
  expect(await (await open(dep("a@1") + dep(`b@${low}`))).read("b", "id")).toBe(`b@${high}\n`);
  expect(paths().filter((path) => path.endsWith(".tgz"))).toEqual([`/b@${high}.tgz`]);
});

test("compatibility levels conflict, unless one may rise or both are allowed", async () => {
  const { open } = await registry({ "a@1": { deps: dep("b@2") }, "b@1": { level: 1 }, "b@2": { level: 2 } });
  const both = dep("a@1") + dep("b@1");
  expect(await (await open(both)).failure("b")).toContain(
    "the root module needs b@1, of compatibility level 1, but a@1 needs b@2",
  );
  expect(await (await open(dep("a@1") + dep("b@1", "max_compatibility_level = 2"))).read("b", "id")).toBe("b@2\n");
  const { read } = await open(`${both}multiple_version_override(module_name = "b", versions = ["1", "2"])`);
  expect([await read("b", "id"), await read("@b+2", "id")]).toEqual(["b@1\n", "b@2\n"]);
});

test("a registry's overlay and patches apply, and then the root's", async () => {
  const patch = (from, to) => linePatch("id", from, to);
  const source = {
    patch_strip: 1,
    patches: { p: integrityOf(patch("laid", "fixed")) },
    overlay: { id: integrityOf("laid\n") },
  };
  const { open, routes } = await registry({ "a@1": { source } });
  Object.assign(routes, { "/modules/a/1/patches/p": patch("laid", "fixed"), "/modules/a/1/overlay/id": "laid\n" });
  const text = `${dep("a@1")}single_version_override(module_name = "a", patches = ["//:p"], patch_strip = 1)`;
  expect(await (await open(text, { p: patch("fixed", "mine") })).read("a", "id")).toBe("mine\n");
});

/** Adds a dependency on b@1 after a MODULE.bazel's only line, and changes the file `id`. */
const needsB = (line, id) =>
  `--- a/MODULE.bazel\n+++ b/MODULE.bazel\n@@ -1 +1,2 @@\n ${line}\n+${dep("b@1")}${linePatch("id", id, "mine")}`;

test("what a patch of single_version_override does to MODULE.bazel counts in selection", async () => {
  const line = 'module(name = "a", version = "1", compatibility_level = 0)';
  const { open, paths } = await registry({ "a@1": { files: { "MODULE.bazel": `${line}\n` } }, "b@1": {} });
  const text = `${dep("a@1")}single_version_override(module_name = "a", patches = ["//:p"], patch_strip = 1)`;
  const { read, write, failure } = await open(text, { p: needsB(line, "a@1") });
  expect(await read("@b+", "id")).toBe("b@1\n");
  expect(paths()).not.toContain("/a@1.tgz");
  expect(await read("a", "id")).toBe("mine\n");
  write({ p: linePatch("id", "a@1", "mine") });
  expect(await failure("@b+")).toContain("no such repository");
  write({ p: linePatch("MODULE.bazel", "other", "mine") });
  expect(await failure("a")).toMatch(/^MODULE.bazel:2:.*do not match the content of 'b\/MODULE.bazel'/);
});

test.runIf(needs("git")).each(["archive", "git"])(
  "%s_override is patched before its MODULE.bazel is read",
  async (kind) => {
    const { open, routes, url } = await registry({ "b@1": {} });
    const line = 'module(name = "a")';
    const files = { "top/MODULE.bazel": `${line}\n`, "top/id": "theirs\n" };
    const archive = tarball(files);
    routes["/a.tgz"] = archive;
    const origin = gitOrigin(files);
    origin.commit({ "top/id": "later\n" });
    const source =
      kind === "git"
        ? `remote = "${origin.path}", commit = "${origin.first}"`
        : `urls = "${url}/a.tgz", integrity = "${integrityOf(archive)}"`;
    const { read, write } = await open(
      `module(name = "me")\n${dep("a@9")}${kind}_override(module_name = "a", ${source}, strip_prefix = "top",
      patches = ["//patches:1", "@me//patches:2"], patch_strip = 1, patch_cmds = ["echo done >>id"])`,
      { "patches/BUILD": "", "patches/1": needsB(line, "theirs"), "patches/2": linePatch("id", "mine", "one") },
    );
    expect([await read("a", "id"), await read("@b+", "id")]).toEqual(["one\ndone\n", "b@1\n"]);
    write({ "patches/2": linePatch("id", "mine", "two") });
    expect(await read("a", "id")).toBe("two\ndone\n");
  },
);

test.runIf(needs("git"))("a registry may name a git repository, and patch it", async () => {
  const { path, first, commit } = gitOrigin({ "top/id": "theirs\n" });
  commit({ "top/id": "later\n" });
  const patch = linePatch("id", "theirs", "fixed");
  const source = { type: "git_repository", remote: path, commit: first, strip_prefix: "top" };
  const { open, routes } = await registry({
    "a@1": { source: { ...source, patches: { p: integrityOf(patch) }, patch_strip: 1 } },
  });
  routes["/modules/a/1/patches/p"] = patch;
  expect(await (await open(dep("a@1"))).read("a", "id")).toBe("fixed\n");
});

test("a registry on disk may name a directory, and one on a server only an absolute one", async () => {
  const elsewhere = scratchDirectory();
  const local = (path) => ({ type: "local_path", path });
  const { directory, path } = await repositoryWorkspace(
    {
      "MODULE.bazel": dep("a@1"),
      "my registry/bazel_registry.json": '\ufeff{"module_base_path": "../sources"}',
      "my registry/modules/a/1/MODULE.bazel": 'module(name = "a", version = "1")',
      "my registry/modules/a/1/source.json": JSON.stringify(local("a")),
      "sources/a/BUILD": "",
    },
    { flags: { registry: ["file://%workspace%/my registry"] } },
  );
  expect(await directory("a", { flags: { fetch: false } })).toBe(path("sources/a"));
  const { open } = await registry({ "a@1": { source: local(elsewhere) }, "b@1": { source: local("b") } });
  const served = await open(dep("a@1") + dep("b@1"));
  expect(await served.directory("a")).toBe(elsewhere);
  expect(await served.failure("b")).toContain("source.json: only a registry on disk may give a relative path");
});

test("a served MODULE.bazel may start with a byte-order mark", async () => {
  const { open, routes } = await registry({ "a@1": {} });
  routes["/modules/a/1/MODULE.bazel"] = '\ufeffmodule(name = "a", version = "1")\r\n';
  expect(await (await open(dep("a@1"))).read("a", "id")).toBe("a@1\n");
});

test("a yanked version, a bad source.json and a missing module are refused", async () => {
  const { open, routes } = await registry({ "a@1": {}, "b@1": { source: { url: 3 } } });
  routes["/modules/a/metadata.json"] = '{"yanked_versions": {"1": "it leaks"}}';
  const { read, failure } = await open(dep("a@1") + dep("b@1"));
  expect(await failure("a")).toContain("a@1 has been yanked: it leaks");
  expect(await read("a", "id", { flags: { allow_yanked_versions: ["a@1"] } })).toBe("a@1\n");
  expect(await failure("b")).toMatch(/source\.json: url: /);
  expect(await (await open(dep("c@1"))).failure("c")).toMatch(
    /^MODULE.bazel:1:\d+: cannot use the module c@1: no registry has it/,
  );
});

test("what has been fetched needs no registry again", async () => {
  const first = await serve({});
  const { open, paths } = await registry({ "a@1": {} });
  const { read, reopen } = await open(dep("a@1"), {}, [first.url]);
  await read("a", "id");
  expect([first.paths().length, paths().length > 0]).toEqual([1, true]);
  for (const fetch of [true, false]) expect(await read("a", "id", { flags: { fetch } }, await reopen())).toBe("a@1\n");
  expect([...first.paths(), ...paths()]).toEqual([]);
});

test("a module that cannot be had stops only what needs it", async () => {
  const { open, paths, routes } = await registry({ "a@1": {} });
  const BUILD = 'cc_library(name = "t")';
  succeeded(await (await open(dep("rules_cc@1") + dep("platforms@1"), { BUILD })).ws.analyze(["//:t"]));
  const { ws, failure, directory, path } = await open(dep("a@1"), { BUILD, "copy/MODULE.bazel": 'module(name = "a")' });
  const offline = { flags: { fetch: false } };
  succeeded(await ws.analyze(["//:t"], offline));
  expect(await failure("a", offline)).toMatch(/neither overridden nor cached.*--override_module=a=PATH/s);
  for (const flag of ["override_module", "override_repository"]) {
    expect(await directory("a", { flags: { [flag]: ["a=copy"] } })).toBe(path("copy"));
  }
  expect(paths()).toEqual([]);

  const published = routes["/modules/a/1/MODULE.bazel"];
  routes["/modules/a/1/MODULE.bazel"] = (response) => response.writeHead(403).end();
  succeeded(await ws.analyze(["//:t"]));
  expect(await failure("a")).toContain("403");
  routes["/modules/a/1/MODULE.bazel"] = published;
  await directory("a");
});

const EXTENSION = `
def _note(ctx):
    ctx.file("BUILD")
    ctx.file("note", ctx.attr.text + "".join([ctx.read(file) for file in ctx.attr.files]))

note = repository_rule(_note, attrs = {"text": attr.string(), "files": attr.label_list()})

def _notes(ctx):
    print("ran")
    tags = [tag for module in ctx.modules for tag in module.tags.add]
    note(name = "first", text = ctx.execute(["echo", "-n"] + [tag.word + str(ctx.is_dev_dependency(tag)) for tag in tags]).stdout)
    note(name = "second", files = ["@first//:note", Label("//:own")])

notes = module_extension(_notes, tag_classes = {"add": tag_class({"word": attr.string()})})
`;
const USE = 'notes = use_extension("//:e.bzl", "notes")\nnotes.add(word = "a")\nuse_repo(notes, "second", "third")\n';

test("an extension's repositories see each other, and a new process does not run it again", async () => {
  const { read, reopen, takeEvents, write, failure } = await repositoryWorkspace({
    "MODULE.bazel": USE,
    "e.bzl": EXTENSION,
    own: "!",
  });
  expect(await read("second", "note")).toBe("aFalse!");
  expect(await read("second", "note", {}, await reopen())).toBe("aFalse!");
  expect(takeEvents("print")).toHaveLength(1);
  write({
    "MODULE.bazel": `${USE}include("//:dev.MODULE.bazel")`,
    "dev.MODULE.bazel": 'use_extension("//:e.bzl", "notes", dev_dependency = True).add(word = "b")',
  });
  expect(await read("second", "note")).toBe("aFalse bTrue!");
  expect(await read("second", "note", { flags: { ignore_dev_dependency: true } })).toBe("aFalse!");
  expect(await failure("third")).toMatch(/^MODULE.bazel:1:.*use_repo names 'third', which the extension notes/);
});

test("override_repo replaces a repository of an extension, and fetching everything finds all", async () => {
  const text = `${USE}use_repo_rule("//:e.bzl", "note")(name = "mine", text = "mine")\noverride_repo(notes, first = "mine")`;
  const { read, ws } = await repositoryWorkspace({ "MODULE.bazel": text, "e.bzl": EXTENSION, own: "!" });
  expect(await read("second", "note")).toBe("mine!");
  const { repositories } = succeeded(await ws.fetch([], { all: true }));
  expect([...repositories.keys()]).toEqual(["+_repo_rules+mine", "+notes+first", "+notes+second"]);
});

test("a dependency's toolchains count after the root's, and one that cannot be loaded is passed over", async () => {
  const { ws, takeEvents, write } = await repositoryWorkspace({
    "MODULE.bazel": 'bazel_dep(name = "kit")\nlocal_path_override(module_name = "kit", path = "kit")',
    BUILD: 'load("@kit//:kit.bzl", "user", "tools")\nuser(name = "t")\ntools("root")',
    "kit/MODULE.bazel": 'module(name = "kit")\nregister_toolchains("@absent//:all", "//:all")',
    "kit/BUILD":
      'load(":kit.bzl", "tools")\ntoolchain_type(name = "type", visibility = ["//visibility:public"])\ntools("kit")',
    "kit/kit.bzl": `_tool = rule(lambda ctx: [platform_common.ToolchainInfo(word = ctx.label.name)])
user = rule(lambda ctx: print(ctx.toolchains["//:type"].word), toolchains = ["//:type"])
def tools(name):
    _tool(name = name)
    native.toolchain(name = "toolchain", toolchain = name, toolchain_type = Label("//:type"))`,
  });
  const printed = async () =>
    succeeded(await ws.analyze(["//:t"])) && takeEvents("print").map(({ message }) => message);
  expect(await printed()).toEqual([
    expect.stringContaining("going on without toolchains that @@kit+ registers"),
    "kit",
  ]);
  write({ "WORKSPACE.bzlmod": 'register_toolchains("//:toolchain")' });
  expect((await printed()).at(-1)).toBe("root");
});

test.each([
  ['bazel_dep(name = "../x", version = "1")', "not a valid module name"],
  ['bazel_dep(name = "x", version = "1/2")', "not a valid version"],
  [dep("x@1") + dep("y@1", 'repo_name = "x"'), "'x' is already in use"],
  ['load("//:a.bzl", "a")', "MODULE.bazel files"],
  ['include("//:MODULE.bazel")', "include() takes a label like"],
])("%s is refused at its place", async (text, message) => {
  const problems = problemsOf(await (await repositoryWorkspace({ "MODULE.bazel": text })).ws.load(["//:all"]));
  expect(problems).toMatch(/MODULE\.bazel:\d+:\d+: /);
  expect(problems).toContain(message);
});

test("runfiles say what names mean in a dependency, and a far package group is not fetched", async () => {
  const { ws } = await repositoryWorkspace({
    "MODULE.bazel":
      'bazel_dep(name = "kit", repo_name = "ours")\nlocal_path_override(module_name = "kit", path = "kit")',
    BUILD: 'sh_binary(name = "t", srcs = ["t.sh"], data = ["@ours//:data"])',
    "t.sh": "#!/bin/sh",
    "kit/MODULE.bazel": `module(name = "kit", repo_name = "theirs")\n${dep("far@1")}`,
    "kit/BUILD":
      'exports_files(["data"], visibility = ["@far//:friends", ":everyone"])\npackage_group(name = "everyone", packages = ["public"])',
    "kit/data": "",
  });
  const [{ run }] = succeeded(await ws.build(["//:t"], { flags: { fetch: false } })).targets;
  const rows = readFileSync(`${run.runfilesDirectory}/_repo_mapping`, "utf8").split("\n");
  expect(rows).toEqual(expect.arrayContaining([",ours,kit+", "kit+,theirs,kit+"]));
});

test("an extension runs again once a name that it uses has a meaning", async () => {
  const { read, failure, write } = await repositoryWorkspace({
    "MODULE.bazel": USE,
    "e.bzl": EXTENSION.replace("//:own", "@kit//:own"),
    "kit/MODULE.bazel": 'module(name = "kit")',
    "kit/BUILD": "",
    "kit/own": "!",
  });
  expect(await failure("second")).toContain("unknown repo '@kit'");
  write({ "MODULE.bazel": `${USE}bazel_dep(name = "kit")\nlocal_path_override(module_name = "kit", path = "kit")` });
  expect(await read("second", "note")).toBe("aFalse!");
});

test("inject_repo lets an extension's repositories see one of the root module", async () => {
  const { read } = await repositoryWorkspace({
    "MODULE.bazel": `${USE}use_repo_rule("//:e.bzl", "note")(name = "mine", text = "mine")\ninject_repo(notes, given = "mine")`,
    "e.bzl": EXTENSION.replace("@first", "@given"),
    own: "!",
  });
  expect(await read("second", "note")).toBe("mine!");
});
