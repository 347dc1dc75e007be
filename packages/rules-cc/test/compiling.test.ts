import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { problemsOf, succeeded } from "#testing/workspace";
import { OTHER_MODULE, open, printing } from "./workspace.ts";

const SMALL = {
  BUILD: `cc_library(name = "lib", srcs = ["lib.c"], hdrs = ["used.h", "unused.h"])
cc_binary(name = "app", srcs = ["app.cc"], deps = [":lib"], copts = ["-DOWN"])`,
  "used.h": "#define VALUE 1",
  "unused.h": "",
  "lib.c": '#include "used.h"\nint value(void) { return VALUE; }',
  "app.cc": printing("value()", 'extern "C" int value();'),
};

test("an edit reruns only what read the file, and analyses nothing", async () => {
  const { ws, run, rerun, write } = await open(SMALL);
  expect(await run("//:app")).toBe("1");
  const [before] = (await ws.analyze(["//:app"])).targets;
  write({ "unused.h": "#error never read" });
  expect(await rerun("//:app")).toEqual([]);
  write({ "used.h": "#define VALUE 2" });
  expect(await rerun("//:app")).toEqual(["CppCompile", "CppArchive", "CppLink"]);
  write({ "app.cc": printing("value() + 1", 'extern "C" int value();') });
  expect(await rerun("//:app")).toEqual(["CppCompile", "CppLink"]);
  expect(await run("//:app")).toBe("3");
  expect((await ws.analyze(["//:app"])).targets[0]).toBe(before);
});

test.each([
  ["local", "stray.h"],
  ["sandboxed", "Compiling lib.c"],
])("an undeclared header is an error when %s", async (strategy, message) => {
  const { problems } = await open({ ...SMALL, "stray.h": "", "lib.c": '#include "stray.h"' });
  expect(await problems("//:lib", { spawn_strategy: strategy })).toContain(message);
});

test("building a library compiles its dependencies, and links none of them", async () => {
  const { rerun } = await open({ ...SMALL, BUILD: `${SMALL.BUILD}\ncc_library(name = "group", deps = [":lib"])` });
  expect(await rerun("//:group")).toEqual(["CppCompile"]);
  expect(await rerun("//:lib", { output_groups: ["archive"] })).toEqual(["CppArchive"]);
});

test("two checkouts make the same bytes, with debugging information", async () => {
  const files = { ...SMALL, "lib.c": "int value(void) { return __TIME__[0] + __FILE__[0]; }" };
  const programs = [await open(files), await open(files)].map(async ({ build }) =>
    readFileSync((await build("//:app", { compilation_mode: "dbg" })).run.executable),
  );
  const [first, second] = await Promise.all(programs);
  expect(first.equals(second)).toBe(true);
});

test("options come in Bazel's order, and only for their language", async () => {
  const { command } = await open(SMALL);
  const flags = {
    copt: ["-DALL"],
    cxxopt: ["-DCXX"],
    conlyopt: ["-DC"],
    per_file_copt: ["//:,-lib\\.c@-DA\\,B,-DLAST"],
  };
  expect(await command("//:app", "CppCompile", flags)).toContain("-DALL -DCXX -DOWN -DA,B -DLAST");
  const ofC = await command("//:lib", "CppCompile", flags);
  expect(ofC).toContain("-DALL -DC ");
  expect(ofC).not.toMatch(/-DLAST|-std=c\+\+/);
});

test.each([
  [{}, /-fPIC/, /-O2|-g /],
  [{ compilation_mode: "dbg" }, /-g -/, /-O2/],
  [{ compilation_mode: "opt" }, /-O2 .*-DNDEBUG/, /-fPIC/],
  [{ compilation_mode: "opt", force_pic: true }, /-fPIC/, /-g -/],
  [{ features: ["-supports_pic", "treat_warnings_as_errors"] }, /-Werror/, /-fPIC/],
  [{ features: ["-default_compile_flags", "asan"] }, /-fsanitize=address/, /-Wall/],
])("the flags %j choose the options", async (flags, present, absent) => {
  const line = await (await open(SMALL)).command("//:app", "CppCompile", flags);
  expect(line).toMatch(present);
  expect(line).not.toMatch(absent);
});

test("tools take the host_ flags", async () => {
  const { command } = await open({
    ...SMALL,
    "g/BUILD": 'cc_binary(name = "t", srcs = ["t.c"])\ngenrule(name = "g", outs = ["o"], tools = [":t"], cmd = "true")',
  });
  const line = await command("//g", "CppCompile", { copt: ["-DTARGET"], host_copt: ["-DHOST"] });
  expect(line.match(/-D(HOST|TARGET)/g)).toEqual(["-DHOST"]);
});

test("include paths, defines and assembly reach the compiler", async () => {
  const { run } = await open({
    "p/BUILD": `cc_library(name = "a", hdrs = ["inc/a.h"], strip_include_prefix = "inc", include_prefix = "x", defines = ["D=4"])
cc_library(name = "b", textual_hdrs = ["sys/b.def"], includes = ["sys"], local_defines = ["D=0"])
cc_binary(name = "p", srcs = ["same.c", "sub/same.c", "same.S", "plain.asm"], deps = [":a", ":b"])`,
    "p/inc/a.h": "#define A 1",
    "p/sys/b.def": "#define B 2",
    "p/sub/same.c": "int c = 8;",
    "p/same.S": '.data\n.globl s\ns: .long D * 4\n.section .note.GNU-stack,""',
    "p/plain.asm": '.data\n.globl t\nt: .long 32\n.section .note.GNU-stack,""',
    "p/same.c": printing("A + B + D + c + s + t", "#include <x/a.h>\n#include <b.def>\nextern int c, s, t;"),
  });
  expect(await run("//p")).toBe("63");
});

test("external_include_paths quiets the headers of other repositories", async () => {
  const { build, problems } = await open({
    ...OTHER_MODULE,
    "other/other.h": "static int unused(void) { return 0; }",
    BUILD: 'cc_library(name = "x", srcs = ["x.c"], deps = ["@other"], features = ["treat_warnings_as_errors"])',
    "x.c": '#include "other.h"',
  });
  expect(await problems("//:x")).toContain("Compiling x.c");
  await build("//:x", { features: ["external_include_paths"] });
});

test("a generated directory of sources is compiled", async () => {
  const { run } = await open({
    "tree.bzl": `def _impl(ctx):
    out = ctx.actions.declare_directory("made")
    ctx.actions.run_shell(outputs = [out], command = """cd %s; mkdir 'a b'
echo '#define N 5' >n.h
printf '#include "n.h"\\\\nint new = N;' >one.c
echo 'int two = int(2);' >'a b/two.cc'""" % out.path)
    return [DefaultInfo(files = depset([out]))]
tree = rule(_impl)`,
    BUILD: `load(":tree.bzl", "tree")
tree(name = "tree")
cc_library(name = "lib", srcs = [":tree"])
cc_binary(name = "app", srcs = ["app.c"], deps = [":lib"])`,
    "app.c": printing("new + two", "extern int new, two;"),
  });
  expect(await run("//:app")).toBe("7");
  expect(await run("//:app", { dynamic_mode: "fully" })).toBe("7");
});

test.each([
  ['cc_library(name = "x", linkstamp = "s.cc")', "'linkstamp' is not supported"],
  ['cc_library(name = "x", srcs = ["notes.txt"])', "misplaced"],
  ['cc_library(name = "x", includes = [".."])', "outside the workspace"],
  ['cc_library(name = "x", defines = ["A B"])', "one word"],
  ['cc_library(name = "x", hdrs = ["a.h"], strip_include_prefix = "inc")', "not under the prefix"],
  ['load("@rules_cc//cc:defs.bzl", "cc_toolchain")\ncc_toolchain(name = "x")', "cc_toolchain is not supported"],
])("%s is refused", async (BUILD, message) => {
  expect(await (await open({ BUILD })).problems("//:x")).toContain(message);
});

test("an absolute path in includes draws a warning, as in Bazel", async () => {
  const { ws } = await open({ BUILD: 'cc_library(name = "x", includes = ["/usr/include"])' });
  expect(problemsOf(succeeded(await ws.build(["//:x"])))).toContain("'/usr/include' is ignored");
});
