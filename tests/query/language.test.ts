import { commandLineOf, declaredTargets, filegroup, openWorkspace, ranksOf, topologicalOrder } from "@buildgraph/core";
import { describe, expect, test } from "vitest";
import { bazelWorkspace, labelsOf, PUBLIC } from "#testing/query";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

const FILES = {
  BUILD: "",
  "defs.bzl": `
def _spread(target, ctx):
    ctx.actions.write(ctx.actions.declare_file(ctx.label.name + ".seen"), "")
    return []
spread = aspect(_spread, attrs = {"_probe": attr.label(default = "//tools:probe", cfg = "exec")})
def _impl(ctx):
    return []
checked = rule(_impl, attrs = {
    "deps": attr.label_list(aspects = [spread]),
    "limits": attr.string_dict(),
    "_linter": attr.label(default = "//tools:linter"),
})
def wrap(name):
    native.filegroup(name = name + "_inner")
`,
  "tools/BUILD": `${PUBLIC}[filegroup(name = name) for name in ["probe", "linter", "maker"]]`,
  "p/BUILD": `
load("//:defs.bzl", "checked", "wrap")
package_group(name = "friends", packages = ["//..."])
config_setting(name = "fast", values = {"compilation_mode": "opt"})
filegroup(name = "leaf", srcs = ["leaf.txt"], visibility = [":friends"])
checked(name = "top", deps = [":leaf"], limits = {"a": "1", "b": "2"})
genrule(
    name = "gen",
    srcs = select({":fast": ["fast.txt"], "//conditions:default": [":leaf"]}),
    tools = ["//tools:maker", ":both"],
    outs = ["gen.out"],
    cmd = "echo " + select({":fast": "quick", "//conditions:default": "slow"}) + " >$@",
)
filegroup(name = "both")
filegroup(name = "all_of", srcs = [":both", "gen.out"])
alias(name = "short", actual = ":all_of")
sh_binary(name = "prog", srcs = ["prog.sh"])
sh_test(name = "t", srcs = ["prog.sh"])
test_suite(name = "suite")
wrap(name = "w")
`,
};

describe("query", () => {
  test.for([
    ["deps(//p:top, 1)", {}, "//p:leaf //p:top //tools:linter //tools:probe"],
    ["deps(//p:top, 1)", { toolDeps: false }, "//p:leaf //p:top //tools:linter"],
    ["deps(//p:top)", { implicitDeps: false }, "//p:friends //p:leaf //p:leaf.txt //p:top"],
    ["deps(//p:leaf)", { nodepDeps: false }, "//p:leaf //p:leaf.txt"],
    ["deps(//p:suite, 1)", {}, "//p:suite //p:t"],
    ["attr(cmd, '^echo quick >', //p:all) ^ attr(cmd, '^echo slow >', //p:all)", {}, "//p:gen"],
    ["attr(limits, '\\Q{a=1, b=2}\\E', //p:all)", {}, "//p:top"],
    ["attr('$linter', linter, //p:all)", {}, "//p:top"],
    ["attr(visibility, '//p:friends', //p:all)", {}, "//p:leaf"],
    ["attr(generator_name, '^w$', //p:all)", {}, "//p:w_inner"],
    ["attr(generator_function, wrap, //p:all)", {}, "//p:w_inner"],
    ["filter('(?i):\\p{Alpha}EAF\\z', //p:*)", {}, "//p:leaf"],
    ["same_pkg_direct_rdeps(//p:leaf)", {}, "//p:gen //p:top"],
    ["allrdeps(//tools:maker, 2)", {}, "//p:gen //p:gen.out //tools:maker"],
    ["allrdeps(//p:leaf)", { universeScope: ["//p:top"] }, "//p:leaf //p:top"],
    ["rbuildfiles(defs.bzl, tools/BUILD) ^ (//p:* + //tools:* + //:*)", {}, "//p:BUILD //tools:BUILD"],
    ["visible(//tools:probe, //p:all)", {}, "//p:fast //p:leaf"],
    ["executables(//p:all)", {}, "//p:prog"],
    ["some(//tools:all, 2)", {}, "//tools:linter //tools:probe"],
    ["//p:leaf # a comment\n + set('//p:top')", {}, "//p:leaf //p:top"],
    ["somepath(//p:short, //p:fast)", {}, "//p:short //p:all_of //p:gen.out //p:gen //p:fast"],
  ])("%s with %j", async ([expression, options, expected]) => {
    const { ws } = await bazelWorkspace(FILES);
    expect(labelsOf(succeeded(await ws.query(expression, options))).join(" ")).toBe(expected);
  });

  test.for([
    ["dep(//p:top)", "query-syntax", "did you mean 'deps'"],
    ["deps(//p:top, 1, 2)", "query-syntax", "too many arguments"],
    ["constructor(//p:top)", "query-syntax", "no function"],
    ["//p:top & //p:gen", "query-syntax", "character 9"],
    [`${"(".repeat(50_000)}//p:top`, "query-syntax", "nested more than"],
    ["filter('[', //p:top)", "invalid-query", "not a valid regular expression"],
    ["filter('[a-z&&[^t]]op', //p:top)", "invalid-query", "intersections of classes are not supported"],
    ["filter('\\h', //p:top)", "invalid-query", "\\h is not supported"],
    ["some(set())", "invalid-query", "empty set"],
  ])("refuses bad query %#", async ([expression, code, text]) => {
    const { ws } = await bazelWorkspace(FILES);
    const result = await ws.query(expression);
    expect(result.diagnostics.map((each) => each.code)).toEqual([code]);
    expect(problemsOf(result)).toContain(text);
  });

  test("gives the place that a target has moved to", async () => {
    const { ws, write } = await bazelWorkspace({ BUILD: 'filegroup(name = "a")' });
    succeeded(await ws.cquery("//:a"));
    write({ BUILD: '\n\nfilegroup(name = "a")' });
    expect((await ws.query("//:a")).targets[0].location.line).toBe(3);
    expect((await ws.cquery("//:a")).targets[0].target.location.line).toBe(3);
  });

  test("walks a cycle, whose members share a rank", async () => {
    const edges = { top: ["a"], a: ["b"], b: ["a", "end"], end: [] };
    const lines = Object.entries(edges).map(
      ([name, srcs]) => `filegroup(name = "${name}", srcs = ${JSON.stringify(srcs)})`,
    );
    const { ws } = await bazelWorkspace({ BUILD: lines.join("\n") });
    const ranks = ranksOf(succeeded(await ws.query("deps(//:top)")), "max");
    expect(Array.from(ranks, ([{ label }, rank]) => label.name + rank)).toEqual(["top0", "a1", "b1", "end2"]);
  });

  test("overflows no stack on a deep graph or a long query", async () => {
    const length = 30_000;
    const declare = (builder) => {
      for (let n = 0; n < length; n++) builder.add(filegroup, { name: `n${n}`, srcs: n > 0 ? [`:n${n - 1}`] : [] });
    };
    const { ws } = await scratchWorkspace({}, { open: openWorkspace, loader: declaredTargets({ "": declare }) });
    const path = succeeded(await ws.query(`allpaths(//:n${length - 1}, //:n0)`));
    expect(topologicalOrder(path).at(-1).label.name).toBe("n0");
    expect([...ranksOf(path, "min").values()].at(-1)).toBe(length - 1);
    const union = Array.from({ length }, (_, n) => `//:n${n}`).join(" + ");
    expect((await ws.query(union)).targets).toHaveLength(length);
  });
});

describe("cquery", () => {
  const shown = ({ targets }) =>
    targets.map(({ target, configuration }) => target.label + (configuration?.isTool ? " tool" : ""));

  test("follows the chosen branch, through aliases and into each configuration", async () => {
    const { ws } = await bazelWorkspace(FILES);
    const options = { implicitDeps: false, flags: { compilation_mode: "opt" } };
    const plain = ["//p:fast", "//p:fast.txt", "//p:gen", "//p:gen.out", "//p:short"];
    expect(shown(succeeded(await ws.cquery("deps(//p:short)", options)))).toEqual([
      ...["//p:all_of", "//p:both", "//p:both tool"],
      ...plain,
      "//tools:maker tool",
    ]);
    const withoutTools = await ws.cquery("deps(//p:short)", { ...options, toolDeps: false });
    expect(shown(withoutTools)).toEqual(["//p:all_of", "//p:both", ...plain]);
    expect(labelsOf(await ws.cquery("attr(cmd, slow, //p:gen)", options))).toEqual([]);
    expect(labelsOf(await ws.cquery("labels(srcs, //p:gen)", options))).toEqual(["//p:fast.txt"]);
  });

  test("picks a configuration with config()", async () => {
    const { ws } = await bazelWorkspace(FILES);
    const ask = (name) => ws.cquery(`config(//p:both, ${name})`, { universeScope: ["//p:short"] });
    expect(shown(await ask("target"))).toEqual(["//p:both"]);
    const tool = await ask("exec");
    expect(shown(await ask(tool.targets[0].configuration.checksum.slice(0, 7)))).toEqual(["//p:both tool"]);
    expect(problemsOf(await ask("null"))).toContain("none of the targets");
  });

  test("counts the tools of aspects as implicit", async () => {
    const { ws } = await bazelWorkspace(FILES);
    expect(shown(await ws.cquery("deps(//p:top, 1)"))).toEqual([
      "//p:leaf",
      "//p:top",
      "//tools:linter",
      "//tools:probe tool",
    ]);
    expect(shown(await ws.cquery("deps(//p:top, 1)", { implicitDeps: false }))).toEqual(["//p:leaf", "//p:top"]);
  });
});

describe("aquery", () => {
  test("gives actions as values, with those of aspects", async () => {
    const { ws } = await bazelWorkspace(FILES);
    const [action] = succeeded(await ws.aquery("inputs('.*leaf.txt', //p:gen)")).actions;
    expect(commandLineOf(action).argv.join(" ")).toContain("echo slow");
    const aspects = async (options) =>
      (await ws.aquery("deps(//p:top)", options)).actions.map(({ owner }) => owner.aspect);
    expect(await aspects({})).toEqual(["//:defs.bzl%spread"]);
    expect(await aspects({ includeAspects: false })).toEqual([]);
    expect(problemsOf(await ws.aquery("deps(mnemonic(Genrule, //p:gen))"))).toContain("only another filter");
  });
});
