import {
  attr,
  commandLineOf,
  configSetting,
  DefaultInfo,
  declaredTargets,
  defineAspect,
  defineProvider,
  defineRule,
  defineTransition,
  depset,
  filegroup,
  select,
} from "@buildgraph/core";
import { expect, test } from "vitest";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

const Names = defineProvider("Names");
const note = defineRule({
  name: "note",
  attrs: {
    srcs: attr.labelList({ allowFiles: [".txt"] }),
    deps: attr.labelList({ providers: [Names] }),
    word: attr.string({ default: "plain" }),
  },
  implementation(ctx) {
    const out = ctx.actions.declareFile(`${ctx.label.name}.out`);
    ctx.actions.runShell({ command: "cat $@", inputs: ctx.files("srcs"), outputs: [out], arguments: [ctx.attr.word] });
    const names = depset([`${ctx.label.name}:${ctx.attr.word}`], {
      transitive: ctx.attr.deps.map((dep) => dep.require(Names).names),
    });
    return [Names.create({ names }), DefaultInfo.create({ files: depset([out]) })];
  },
});
const open = (packages, files = {}) => scratchWorkspace(files, { loader: declaredTargets(packages) });
const namesOf = (result) => succeeded(result).targets[0].require(Names).names.toArray();
const byMode = (p) => {
  p.add(configSetting, { name: "opt", values: { compilation_mode: "opt" } });
  p.add(note, { name: "leaf", word: select({ ":opt": "fast", "//conditions:default": "slow" }) });
};

test("a rule yields providers and actions", async () => {
  const { ws } = await open(
    {
      app: (p) => {
        p.add(note, { name: "low", srcs: p.glob(["*.txt"]) });
        p.add(note, { name: "app", deps: [":low"] });
      },
    },
    { "app/a.txt": "" },
  );
  expect(namesOf(await ws.analyze(["//app"]))).toEqual(["low:plain", "app:plain"]);
  const [action] = succeeded(await ws.analyze(["//app:low"])).targets[0].actions;
  expect(action.inputs.toArray().map(String)).toEqual(["app/a.txt"]);
  expect(action.outputs[0].path).toMatch(/^bazel-out\/[^/]+-fastbuild\/bin\/app\/low\.out$/);
  expect(commandLineOf(action).argv.slice(2)).toEqual(["cat $@", "", "plain"]);
});

test("a new file reanalyses only the target whose glob matches it", async () => {
  const { ws, write, takeEvents } = await open(
    {
      "": (p) => {
        p.add(note, { name: "all_text", srcs: p.glob(["*.txt"]) });
        p.add(note, { name: "other" });
      },
    },
    { "a.txt": "" },
  );
  succeeded(await ws.analyze(["//..."]));
  takeEvents();
  write({ "b.md": "" });
  await ws.analyze(["//..."]);
  expect(takeEvents("package-loaded")).toEqual([]);
  write({ "b.txt": "" });
  await ws.analyze(["//..."]);
  expect(takeEvents("target-analyzed").map(({ label }) => label)).toEqual(["//:all_text"]);
});

test("going back to a configuration analyses nothing", async () => {
  const { ws, takeEvents } = await open({ "": byMode });
  const inMode = async (compilation_mode) => namesOf(await ws.analyze(["//:leaf"], { flags: { compilation_mode } }));
  expect(await inMode("opt")).toEqual(["leaf:fast"]);
  expect(await inMode("dbg")).toEqual(["leaf:slow"]);
  takeEvents();
  expect(await inMode("opt")).toEqual(["leaf:fast"]);
  expect(takeEvents("target-analyzed")).toEqual([]);
});

test("a split transition analyses one target in each branch", async () => {
  const MODE = "//command_line_option:compilation_mode";
  const cfg = defineTransition({
    outputs: [MODE],
    implementation: () =>
      new Map([
        ["a", { [MODE]: "opt" }],
        ["b", { [MODE]: "dbg" }],
      ]),
  });
  const both = defineRule({
    name: "both",
    attrs: { of: attr.label({ cfg }) },
    implementation: (ctx) => [
      Names.create({
        names: depset([...ctx.split("of")].map(([key, [dep]]) => key + dep.require(Names).names.toArray())),
      }),
    ],
  });
  const { ws } = await open({
    "": (p) => {
      byMode(p);
      p.add(both, { name: "both", of: ":leaf" });
    },
  });
  expect(namesOf(await ws.analyze(["//:both"]))).toEqual(["aleaf:fast", "bleaf:slow"]);
});

test("an aspect spreads along its attributes, over built-in rules too", async () => {
  const walk = defineAspect({
    name: "walk",
    attrAspects: ["srcs"],
    implementation: (target, ctx) => [
      Names.create({
        names: depset([target.label.name], {
          transitive: ctx.rule.targets("srcs").flatMap((dep) => dep.get(Names)?.names ?? []),
        }),
      }),
    ],
  });
  const { ws } = await open({
    "": (p) => {
      p.add(filegroup, { name: "a", srcs: [":b", "x.txt"], data: [":c"] });
      p.add(filegroup, { name: "b" });
      p.add(filegroup, { name: "c" });
    },
  });
  expect(namesOf(await ws.analyze(["//:a"], { aspects: [walk] }))).toEqual(["b", "a"]);
});

test("a refusal of visibility names both targets and the grant", async () => {
  const { ws } = await open({
    lib: (p) => p.add(filegroup, { name: "lib" }),
    app: (p) => p.add(filegroup, { name: "app", srcs: ["//lib"] }),
  });
  const text = problemsOf(await ws.analyze(["//app"]));
  expect(text).toContain("'//lib:lib' is not visible from target '//app:app'");
  expect(text).toContain('add "//app:__pkg__" to the visibility');
  succeeded(await ws.analyze(["//app"], { flags: { check_visibility: false } }));
});

test("a cycle is reported with its members", async () => {
  const { ws } = await open({
    "": (p) => {
      p.add(filegroup, { name: "a", srcs: [":b"] });
      p.add(filegroup, { name: "b", srcs: [":a"] });
    },
  });
  const { diagnostics } = await ws.analyze(["//:a"]);
  expect(diagnostics).toMatchObject([
    { code: "cycle", message: expect.stringMatching(/\/\/:a\s+-> \/\/:b\s+-> \/\/:a/) },
  ]);
});

test("a chain of 20,000 targets needs no deep stack", async () => {
  const { ws } = await open({
    "": (p) => {
      for (let i = 0; i < 20_000; i++) p.add(note, { name: `n${i}`, deps: i ? [`:n${i - 1}`] : [] });
    },
  });
  expect(namesOf(await ws.analyze(["//:n19999"]))).toHaveLength(20_000);
});

test("unknown options are refused, and unknown flags are diagnostics", async () => {
  const { ws } = await open({ "": () => {} });
  await expect(ws.analyze([], { flag: {} })).rejects.toThrow("did you mean 'flags'");
  expect(problemsOf(await ws.analyze([], { flags: { keep_goin: true } }))).toContain("did you mean 'keep_going'");
});

test("a rule with one output is not runnable for that reason", async () => {
  const { ws } = await open({ "": (p) => p.add(note, { name: "it" }) });
  const { targets } = succeeded(await ws.build(["//:it"], { flags: { build: false } }));
  expect(targets).toMatchObject([{ label: "//:it", run: undefined }]);
});

test.each([
  [["x", "x"], "the file 'bazel-out/k8-fastbuild/bin/x' is generated by conflicting actions"],
  [["x", "x/y/z"], "/bin/x' is an output, and also the directory of another"],
  [["x/y/z", "x/w", "x/y"], "/bin/x/y' is an output, and also the directory of another"],
  [["x/a", "x/y", "x/y/z"], "/bin/x/y' is an output, and also the directory of another"],
  [["x/y", "x/yz/a", "xy", "./x//w"], undefined],
])("outputs %j of different targets", async (paths, problem) => {
  const writes = defineRule({
    name: "writes",
    attrs: { path: attr.string() },
    implementation({ actions, label, attr: { path } }) {
      actions.write(actions.declareFile(path), label.name);
      return [];
    },
  });
  const { ws } = await open({ "": (p) => paths.forEach((path, n) => void p.add(writes, { name: `t${n}`, path })) });
  const result = await ws.analyze(["//:all"], { flags: { cpu: "k8" } });
  if (problem) expect(problemsOf(result)).toContain(problem);
  else expect(succeeded(result).targets).toHaveLength(paths.length);
});
