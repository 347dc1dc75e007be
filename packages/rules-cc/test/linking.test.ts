import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { succeeded } from "#testing/workspace";
import { open, printing } from "./workspace.ts";

const SOURCES = {
  "low.c": "int low(void) { return 1; }",
  "spare.c": "int spare(void) { return 0; }",
  "high.c": "int low(void); int high(void) { return low() + 1; }",
  "app.c": printing("high()", "int high(void);"),
};
const LIBRARIES = `package(default_visibility = ["//visibility:public"])
cc_library(name = "low", srcs = ["low.c", "spare.c"])
cc_library(name = "high", srcs = ["high.c"], deps = [":low"], linkopts = ["-lm"])
`;
const withTargets = (targets, files = {}) => open({ ...SOURCES, BUILD: LIBRARIES + targets, ...files });

test("linkstatic and --dynamic_mode choose the form of libraries", async () => {
  const { run, symbols } = await withTargets('cc_binary(name = "app", srcs = ["app.c"], deps = [":low", ":high"])');
  expect(await run("//:app")).toBe("2");
  expect(symbols("app")).toContain("low");
  expect(symbols("app")).not.toContain("spare");
  expect(await run("//:app", { dynamic_mode: "fully" })).toBe("2");
  expect(symbols("app")).not.toContain("low");
});

test("a dynamic program finds its libraries as a test, as a tool, and when copied with its runfiles", async () => {
  const { ws, build } = await withTargets("", {
    "a/b/BUILD": `cc_test(name = "test", srcs = ["//:app.c"], deps = ["//:high"])
cc_binary(name = "tool", srcs = ["//:app.c"], deps = ["//:high"], linkstatic = False)
genrule(name = "use", outs = ["out"], tools = [":tool"], cmd = "$(location :tool) >$@")`,
    BUILD: `${LIBRARIES}exports_files(["app.c"])`,
  });
  expect(succeeded(await ws.test(["//a/b:all"])).tests.map(({ status }) => status)).toEqual(["passed"]);
  const { run } = await build("//a/b:tool");
  const elsewhere = scratchDirectory();
  cpSync(run.executable, `${elsewhere}/tool`);
  execFileSync("cp", ["-rL", run.runfilesDirectory, elsewhere]);
  expect(execFileSync(`${elsewhere}/tool`, { encoding: "utf8" })).toBe("2");
});

test("a library deep in the tree still has a name that the file system takes", async () => {
  const deep = Array(20).fill("directory_name").join("/");
  const { run } = await withTargets(`cc_test(name = "app", srcs = ["app.c"], deps = ["//${deep}:lib"])`, {
    [`${deep}/BUILD`]: 'cc_library(name = "lib", srcs = ["a.c"], visibility = ["//visibility:public"])',
    [`${deep}/a.c`]: "int high(void) { return 9; }",
  });
  expect(await run("//:app")).toBe("9");
});

test("precompiled libraries link from srcs and from cc_import", async () => {
  const { run } = await withTargets(`
cc_binary(name = "libinner.so", srcs = ["low.c"], linkshared = True)
cc_binary(name = "libouter.so", srcs = ["high.c", "libinner.so"], linkshared = True)
cc_import(name = "shared", shared_library = "libouter.so")
cc_binary(name = "dynamic", srcs = ["app.c"], deps = [":shared"], linkopts = ["-Wl,--allow-shlib-undefined"])
cc_static_library(name = "whole", deps = [":high"])
cc_import(name = "archive", static_library = ":whole")
cc_binary(name = "static", srcs = ["app.c"], deps = [":archive"])`);
  expect(await run("//:dynamic")).toBe("2");
  expect(await run("//:static")).toBe("2");
});

test("cc_static_library holds the objects of a cc_import", async () => {
  const { build, symbols } = await withTargets(`
genrule(name = "object", srcs = ["low.c"], outs = ["low.o"], cmd = "$(CC) -c $< -o $@", toolchains = ["@rules_cc//cc:current_cc_toolchain"])
cc_import(name = "imported", objects = ["low.o"])
cc_static_library(name = "whole", deps = [":imported"])`);
  await build("//:whole");
  expect(symbols("libwhole.a")).toContain("low");
});

test("implementation_deps are linked, and their headers and defines go no further", async () => {
  const { run, command, problems } = await withTargets(
    `cc_library(name = "secret", hdrs = ["secret.h"], defines = ["SECRET"], deps = [":low"])
cc_library(name = "front", srcs = ["high.c"], implementation_deps = [":secret"])
cc_binary(name = "app", srcs = ["app.c"], deps = [":front"])
cc_library(name = "nosy", srcs = ["nosy.c"], deps = [":front"])`,
    { "secret.h": "", "nosy.c": '#include "secret.h"' },
  );
  expect(await run("//:app")).toBe("2");
  expect(await command("//:front", "CppCompile")).toContain("-DSECRET");
  expect(await command("//:app", "CppCompile")).not.toContain("-DSECRET");
  expect(await problems("//:nosy", { spawn_strategy: "local" })).toContain("secret.h");
});

test("a library's runfiles hold its precompiled libraries that have no static form", async () => {
  const { ws } = await open({ BUILD: 'cc_library(name = "x", srcs = ["libboth.a", "libboth.so", "libonly.so.1"])' });
  const [{ runfiles }] = succeeded(await ws.analyze(["//:x"])).targets;
  expect(runfiles.files.toArray().map(({ basename }) => basename)).toEqual(["libonly.so.1"]);
});

test("cc_static_library lists the options that its users need", async () => {
  const { build, path } = await withTargets('cc_static_library(name = "whole", deps = [":high"])');
  const { outputs } = await build("//:whole", { output_groups: ["linkopts"] });
  expect(readFileSync(path(outputs[0]), "utf8")).toBe("-lm\n");
});

test("cc_shared_library holds its deps whole, and leaves out what dynamic_deps hold", async () => {
  const { run, symbols } = await withTargets(`
cc_library(name = "group", deps = [":low"])
cc_shared_library(name = "base", deps = [":group"])
cc_shared_library(name = "top", deps = [":high"], dynamic_deps = [":base"], shared_lib_name = "libtop.so.1")
cc_binary(name = "app", srcs = ["app.c"], deps = [":high"], dynamic_deps = [":top"])`);
  expect(await run("//:app")).toBe("2");
  expect(symbols("libbase.so")).toEqual(expect.arrayContaining(["low", "spare"]));
  expect(symbols("libtop.so.1")).not.toContain("low");
  expect(symbols("app")).not.toContain("high");
});

test("alwayslink keeps unused objects, and a version script is an input of the link", async () => {
  const { build, symbols, path } = await withTargets(
    `cc_library(name = "kept", srcs = ["spare.c", "low.c"], alwayslink = True)
cc_binary(name = "plugin", linkshared = True, deps = [":kept"], additional_linker_inputs = ["v.map"],
    linkopts = ["-Wl,--version-script=$(location v.map)"])`,
    { "v.map": "{ global: spare; local: *; };" },
  );
  await build("//:plugin");
  expect(symbols("libplugin.so")).toContain("low");
  expect(execFileSync("nm", ["-Dj", path("bazel-bin/libplugin.so")], { encoding: "utf8" })).not.toMatch(/^low$/m);
});

test("fully_static_link needs no shared library, even in a test", async () => {
  const { run, symbols } = await withTargets(
    'cc_test(name = "app", srcs = ["app.c"], deps = [":high"], features = ["fully_static_link"])',
  );
  expect(await run("//:app")).toBe("2");
  expect(symbols("app")).toEqual(expect.arrayContaining(["low", "printf"]));
});

test("coverage counts the lines of a library that a test links dynamically", async () => {
  const { ws, path } = await withTargets('cc_test(name = "app", srcs = ["app.c"], deps = [":high"])');
  succeeded(await ws.test(["//:app"], { coverage: true }));
  expect(readFileSync(path("bazel-testlogs/app/coverage.dat"), "utf8")).toMatch(/SF:low\.c\n(?:(?!end_of).*\n)*DA:1,1/);
});

test("--strip decides on debugging information", async () => {
  const { command } = await withTargets('cc_binary(name = "app", srcs = ["app.c"])');
  expect(await command("//:app", "CppLink")).toContain("-Wl,-S");
  expect(await command("//:app", "CppLink", { strip: "never" })).not.toContain("-Wl,-S");
  expect(await command("//:app", "CcStrip", { stripopt: ["--strip-all"] })).toContain("--strip-all");
});

test.each([
  ["@bazel_tools//tools/cpp/runfiles", "tools/cpp/runfiles/runfiles.h", "bazel::tools::cpp::runfiles"],
  ["@rules_cc//cc/runfiles", "rules_cc/cc/runfiles/runfiles.h", "rules_cc::cc::runfiles"],
])("%s finds data by directory and by manifest", async (label, header, namespace) => {
  const { ws, build } = await open({
    BUILD: `cc_test(name = "t", srcs = ["t.cc"], data = ["a b.txt"], deps = ["${label}"], copts = ["-std=c++11"])`,
    "a b.txt": "found",
    "t.cc": `#include <fstream>
#include <iostream>
#include "${header}"
int main(int, char** argv) {
  std::string text;
  auto* runfiles = ${namespace}::Runfiles::Create(argv[0], BAZEL_CURRENT_REPOSITORY, &text);
  if (runfiles) std::ifstream(runfiles->Rlocation("_main/a b.txt")) >> text;
  std::cout << text;
  return runfiles && (text != "found" || runfiles->Rlocation("_main/../x") != "");
}`,
  });
  expect(succeeded(await ws.test(["//:t"])).tests[0].status).toBe("passed");
  const { run } = await build("//:t");
  const start = (argv0, env = {}) => execFileSync(run.executable, { argv0, env, cwd: "/", encoding: "utf8" });
  const manifest = `${scratchDirectory()}/list`;
  cpSync(`${run.runfilesDirectory}/MANIFEST`, manifest);
  expect(start(run.executable)).toBe("found");
  expect(start("lost", { RUNFILES_MANIFEST_FILE: manifest })).toBe("found");
  expect(start("lost")).toBe("cannot find the runfiles of 'lost'");
});
