import { HostFunction } from "@buildgraph/core";
import { genericRules } from "@buildgraph/rules-generic";
import { starlarkLoader } from "@buildgraph/starlark/build";
import { expect, test } from "vitest";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

const open = (files, packs = []) =>
  scratchWorkspace(files, { loader: starlarkLoader(), rules: [genericRules(), ...packs] });

test("rules load from @rules_shell and @rules_python, and Starlark rules can join in", async () => {
  const { ws } = await open({
    "own.bzl": `load("@rules_python//python:py_info.bzl", "PyInfo")
def _impl(ctx):
    shell = ctx.toolchains["@bazel_tools//tools/sh:toolchain_type"].path
    out = ctx.actions.declare_file("made.py")
    ctx.actions.write(out, "SHELL = %r" % shell)
    return [PyInfo(transitive_sources = depset([out]))]
own = rule(_impl, toolchains = ["@bazel_tools//tools/sh:toolchain_type"])`,
    BUILD: `load("@rules_python//python:defs.bzl", "py_test")
load("@rules_shell//shell:sh_test.bzl", "sh_test")
load(":own.bzl", "own")
own(name = "own")
py_test(name = "py", srcs = ["py.py"], deps = [":own"])
sh_test(name = "sh", srcs = ["sh.sh"], data = [":py"])`,
    "py.py": "import made\nassert made.SHELL == '/bin/bash'",
    "sh.sh": "#!/bin/sh\n./py",
  });
  expect(succeeded(await ws.test(["//:all"])).tests.map(({ status }) => status)).toEqual(["passed", "passed"]);
});

test("a rule that is not supported fails by name, and only when it is asked for", async () => {
  const { ws } = await open({ BUILD: 'load("@rules_python//python:packaging.bzl", "py_wheel")\npy_wheel(name = "w")' });
  succeeded(await ws.build(["//:all"]));
  expect(problemsOf(await ws.build(["//:w"]))).toContain("py_wheel is not supported");
});

test("pip_parse declares a repository whose packages fail by name", async () => {
  // Stands for the machinery of repositories, keeping what the rule would be given.
  const declared = new Map();
  const declare = new HostFunction(
    "declare",
    ["name", "source?"],
    ({ name, source }) => declared.set(name, source) && null,
  );
  const globals = {
    repository_rule: new HostFunction("repository_rule", ["implementation", "**"], () => declare),
    module_extension: new HostFunction("module_extension", ["implementation", "**"], () => null),
    tag_class: new HostFunction("tag_class", ["**"], () => null),
  };
  const { ws, write } = await open(
    { "set_up/BUILD": 'load("@rules_python//python:pip.bzl", "pip_parse")\npip_parse(name = "pypi", quiet = True)' },
    [{ name: "repositories", globals }],
  );
  succeeded(await ws.load(["//set_up:all"]));
  write({
    "requirements.bzl": declared.get("pypi"),
    BUILD: `load(":requirements.bzl", "requirement")
py_library(name = "plain")
py_library(name = "needy", deps = [requirement("numpy"), requirement("scipy")])`,
  });
  succeeded(await ws.analyze(["//:plain"]));
  expect(problemsOf(await ws.analyze(["//:needy"]))).toContain("pip_is_not_supported/numpy");
});

test.each([
  ["PyInfo(transitive_sources = [])", "'transitive_sources' of PyInfo must be a depset of Files"],
  ["PyInfo(transitive_sources = depset(), imports = depset([1]))", "'imports' of PyInfo must be a depset of strings"],
  ['PyRuntimeInfo(interpreter = "python3")', "PyRuntimeInfo needs either a File as 'interpreter'"],
  ['PyRuntimeInfo(interpreter_path = "/python3", files = 1)', "'files' of PyRuntimeInfo must be a depset of Files"],
])("%s is refused at its place", async (call, message) => {
  const { ws } = await open({
    "own.bzl": `own = rule(lambda ctx: [${call}])`,
    BUILD: 'load(":own.bzl", "own")\nown(name = "own")',
  });
  const problems = problemsOf(await ws.analyze(["//:own"]));
  expect(problems).toContain(message);
  expect(problems).toMatch(/own\.bzl.*\b1\b/);
});
