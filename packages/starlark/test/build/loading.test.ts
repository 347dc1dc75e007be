import { HostFunction } from "@buildgraph/core";
import { describe, expect, test } from "vitest";
import { starlarkWorkspace } from "./workspace.ts";

describe("BUILD files and macros", () => {
  test("a macro declares targets in its caller's package, and reads labels in its own", async () => {
    const { analyze } = await starlarkWorkspace({
      "lib/BUILD": "",
      "lib/defs.bzl": `
def group(name, **kwargs):
    native.filegroup(name = name, srcs = tuple(native.glob(["*.txt"])), **kwargs)
    rule = native.existing_rule(name)
    print(native.package_name(), Label(":x"), str(native.package_relative_label(":x")), rule["kind"], rule["srcs"], rule["tags"])
`,
      "app/BUILD": 'load("//lib:defs.bzl", "group")\ngroup("g", tags = ["a"], testonly = None)',
      "app/a.txt": "",
    });
    const { target, printed } = await analyze("//app:g");
    expect(target.files.toArray().map(String)).toEqual(["app/a.txt"]);
    expect(printed).toEqual(['app //lib:x @@//app:x filegroup (":a.txt",) ("a",)']);
  });

  test("existing_rule says which macro call made a target", async () => {
    const { analyze } = await starlarkWorkspace({
      "defs.bzl": `
def inner(name): native.filegroup(name = name + "_x")
def outer(name): inner(name = name + "_in")
`,
      BUILD: `load(":defs.bzl", "outer")
outer(name = "a")
[outer(name = each) for each in ["b"]]
[outer(name = "c")]
filegroup(name = "g")
[print([rule["generator_" + key] for key in ["name", "function", "location"]]) for rule in existing_rules().values()]`,
    });
    expect((await analyze("//:g")).printed).toEqual([
      '["a", "outer", "BUILD:2:6"]',
      '["b_in_x", "outer", "BUILD:3:7"]',
      '["c", "outer", "BUILD:4:7"]',
      '["", "", ""]',
    ]);
  });

  test("selects join with lists and with each other", async () => {
    const { analyze } = await starlarkWorkspace({
      BUILD: `
config_setting(name = "opt", values = {"compilation_mode": "opt"})
filegroup(name = "g", srcs = ["a"] + select({":opt": ("b",), "//conditions:default": []}) + select({"//conditions:default": ["c"]}))
`,
    });
    expect((await analyze("//:g", { compilation_mode: "opt" })).target.files.toArray().map(String)).toEqual([
      "a",
      "b",
      "c",
    ]);
  });

  test("a module runs once for all who load it, and again only when it changes", async () => {
    const user = 'load("//:defs.bzl", "N")\nfilegroup(name = "g")';
    const { analyze, write } = await starlarkWorkspace({
      "defs.bzl": 'print("one")\nN = 1',
      "a/BUILD": user,
      "b/BUILD": user,
    });
    expect((await analyze("//...")).printed).toEqual(["one"]);
    write({ "a/BUILD": `${user}\n# a comment` });
    expect((await analyze("//...")).printed).toEqual([]);
    write({ "defs.bzl": 'print("two")\nN = 1' });
    expect((await analyze("//...")).printed).toEqual(["two"]);
  });

  test("a rule pack supplies globals and stand-in modules", async () => {
    const twice = new HostFunction("twice", ["text", "sep?"], ({ text, sep = "" }) => `${text}${sep}${text}`);
    const modules = {
      "@kit//:data.bzl": { WORD: "ho" },
      "@kit//:defs.bzl": 'load(":data.bzl", "WORD")\nSAID = twice(WORD, sep = "-")',
    };
    const { analyze } = await starlarkWorkspace(
      { BUILD: 'load("@kit//:defs.bzl", "SAID")\nprint(SAID)\nfilegroup(name = "g")' },
      [{ name: "kit", globals: { twice }, modules }],
    );
    expect((await analyze("//:g")).printed).toEqual(["ho-ho"]);
  });

  test("a rule that no pack provides spoils only its own targets", async () => {
    const { analyze, problems } = await starlarkWorkspace({
      BUILD: 'java_library(name = "j", srcs = ["J.java"])\nfilegroup(name = "g")',
    });
    await analyze("//:g");
    expect(await problems("//:j")).toContain("in java_library rule //:j: the rule java_library is not supported");
  });

  test.each([
    ['load(":absent.bzl", "X")', /BUILD:1:1: cannot load ':absent.bzl': there is no file/],
    ['load("//:sub/defs.bzl", "X")', /'\/\/sub' is a subpackage[\s\S]*did you mean '\/\/sub:defs.bzl'/],
    ['load("//sub:defs.bzl", "Value")', /does not contain symbol 'Value'[\s\S]*did you mean 'VALUE'/],
    ['load("//sub:hidden.bzl", "X")', /not visible for loading from package \/\//],
    ['load("//sub:ping.bzl", "X")', /ping.bzl[\s\S]*pong.bzl/],
    ['load("//sub:eager.bzl", "X")', /eager.bzl:1:16: glob\(\) can only be used while a BUILD file/],
    ['filegroup(name = "g", src = [])', /BUILD:1:10: .*no such attribute 'src'[\s\S]*did you mean 'srcs'/],
    ["[1 for _ in range(1 << 40) if False]", /BUILD:1:\d+: too many steps/],
  ])("%s is refused", async (line, expected) => {
    const { problems } = await starlarkWorkspace({
      BUILD: line,
      "sub/BUILD": "",
      "sub/defs.bzl": "VALUE = 1",
      "sub/hidden.bzl": 'visibility("private")\nX = 1',
      "sub/ping.bzl": 'load(":pong.bzl", "Y")\nX = 1',
      "sub/pong.bzl": 'load(":ping.bzl", "X")\nY = 1',
      "sub/eager.bzl": 'X = native.glob(["*"])',
    });
    expect(await problems("//:g", { max_computation_steps: 10_000 })).toMatch(expected);
  });
});

describe("symbolic macros", () => {
  const files = {
    "kit/BUILD": "",
    "kit/defs.bzl": `
def _pair(name, visibility, **kwargs):
    print(visibility, kwargs["srcs"], kwargs["tags"])
    native.filegroup(name = name + "_inner", **kwargs)
    native.filegroup(name = name, srcs = [name + "_inner"], visibility = visibility)

pair = macro(implementation = _pair, inherit_attrs = native.filegroup, attrs = {"data": None})

def _everything(name, visibility):
    native.filegroup(name = name, srcs = [n for n in native.existing_rules() if n.startswith("own")], visibility = visibility)

everything = macro(implementation = _everything, finalizer = True)
`,
    "app/BUILD": `
load("//kit:defs.bzl", "everything", "pair")
everything(name = "last")
filegroup(name = "own", srcs = ["a.txt"])
pair(name = "p", srcs = [":own"])
filegroup(name = "peek", srcs = [":p_inner"])
`,
  };

  test("attributes arrive typed, and a label lends the caller's access", async () => {
    const { printed, target } = await (await starlarkWorkspace(files)).analyze("//app:p");
    expect(printed).toEqual(['[Label("//app:__pkg__")] select({"//conditions:default": [Label("//app:own")]}) None']);
    expect(target.files.toArray().map(String)).toEqual(["app/a.txt"]);
  });

  test("inner targets are hidden from the package", async () => {
    expect(await (await starlarkWorkspace(files)).problems("//app:peek")).toContain("'//app:p_inner' is not visible");
  });

  test("a finalizer sees targets declared after it", async () => {
    const { target } = await (await starlarkWorkspace(files)).analyze("//app:last");
    expect(target.files.toArray().map(String)).toEqual(["app/a.txt"]);
  });
});
