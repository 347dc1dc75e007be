import { attr, commandLineOf, DefaultInfo, defineProvider, defineRule, type SpawnAction } from "@buildgraph/core";
import { expect, test } from "vitest";
import { starlarkWorkspace, withRule } from "./workspace.ts";

test("providers cross between the languages in both directions, uncopied", async () => {
  const NamesInfo = defineProvider<{ names: readonly string[] }>("NamesInfo", { fields: ["names"] });
  const names = ["from TypeScript"];
  const seen: (readonly string[])[] = [];
  const source = defineRule({ name: "source", implementation: () => [NamesInfo.create({ names })] });
  const sink = defineRule({
    name: "sink",
    attrs: { deps: attr.labelList({ providers: [NamesInfo] }) },
    implementation(ctx) {
      seen.push(...ctx.attr.deps.map((dep) => dep.require(NamesInfo).names));
      return [DefaultInfo.create({})];
    },
  });
  const { analyze } = await starlarkWorkspace(
    {
      "defs.bzl": `
def _relay(ctx):
    names = ctx.attr.dep[NamesInfo].names
    return [NamesInfo(names = names + ctx.attr.more if ctx.attr.more else names)]
relay = rule(_relay, attrs = {"dep": attr.label(providers = [NamesInfo]), "more": attr.string_list()})
`,
      BUILD: `
load(":defs.bzl", "relay")
source(name = "a")
relay(name = "same", dep = ":a")
relay(name = "more", dep = ":a", more = ["from Starlark"])
sink(name = "end", deps = [":same", ":more"])
`,
    },
    [{ name: "names", rules: [source, sink], globals: { NamesInfo } }],
  );
  await analyze("//:end");
  expect(seen[0]).toBe(names);
  expect([...(seen[1] ?? [])]).toEqual(["from TypeScript", "from Starlark"]);
});

test("TypeScript reads a provider that Starlark defined", async () => {
  const { analyze } = await withRule(["return [SizeInfo(2)]"], {
    before: 'SizeInfo, _ = provider(fields = ["area"], init = lambda side: {"area": side * side})',
  });
  const { target } = await analyze("//:t");
  expect(target.providers).toMatchObject([{ area: 4 }]);
});

test("an action's command line stays lazy, and is built as Bazel builds it", async () => {
  const { analyze } = await withRule(
    [
      'out = ctx.actions.declare_file("out")',
      'args = ctx.actions.args().add("-o", out).add(1.5)',
      'args.add_all("--in", depset(ctx.files.srcs), map_each = _stem, format_each = "<%s>")',
      'args.add_joined(depset([(1,)], transitive = [depset([(1,), (2,)])]), join_with = ";")',
      'ctx.actions.run(executable = "tool", arguments = [args], outputs = [out], env = {"A": "b"})',
    ],
    {
      before: 'def _stem(f):\n    print("mapped")\n    return f.basename[:-2] if f.extension == "c" else None',
      options: 'attrs = {"srcs": attr.label_list(allow_files = True)}',
      declared: 'srcs = ["a.c", "b.h"]',
    },
  );
  const { target, printed } = await analyze("//:t");
  const [action] = target.actions as SpawnAction[];
  expect(printed).toEqual([]);
  expect(commandLineOf(action).argv).toEqual(["tool", "-o", action.outputs[0].path, "1.5", "--in", "<a>", "(1,);(2,)"]);
});

test("an old-style struct gives default outputs, an executable and providers by name", async () => {
  const { analyze } = await starlarkWorkspace({
    "defs.bzl": `
def _old(ctx):
    ctx.actions.write(ctx.outputs.executable, "")
    return struct(runfiles = ctx.runfiles(ctx.files.data), colour = struct(name = "red"))
old = rule(_old, executable = True, attrs = {"data": attr.label_list(allow_files = True)})
def _user(ctx):
    dep = ctx.attr.dep
    print(dep.colour.to_json(), dep.files_to_run.executable, [f.basename for f in dep.default_runfiles.files.to_list()])
user = rule(_user, attrs = {"dep": attr.label(providers = ["colour"])})
`,
    BUILD: 'load(":defs.bzl", "old", "user")\nold(name = "o", data = ["d"])\nuser(name = "u", dep = ":o")',
  });
  expect((await analyze("//:u")).printed).toEqual(['{"name":"red"} <generated file o> ["d", "o"]']);
});

test("an aspect walks built-in rules, and a split transition configures each branch", async () => {
  const { analyze } = await starlarkWorkspace({
    "defs.bzl": `
PathInfo = provider()
def _walk(target, ctx):
    below = [p for src in ctx.rule.attr.srcs if PathInfo in src for p in src[PathInfo].path]
    return [PathInfo(path = below + ["%s:%s:%s" % (ctx.rule.kind, target.label.name, ctx.var["COMPILATION_MODE"])])]
walk = aspect(_walk, attr_aspects = ["srcs"])
MODE = "//command_line_option:compilation_mode"
modes = transition(implementation = lambda settings, attr: {m: {MODE: m} for m in attr.modes}, inputs = [], outputs = [MODE])
def _top(ctx):
    print({key: dep[PathInfo].path for key, dep in ctx.split_attr.dep.items()}, len(ctx.attr.dep))
top = rule(_top, attrs = {"dep": attr.label(cfg = modes, aspects = [walk]), "modes": attr.string_list()})
`,
    BUILD:
      'load(":defs.bzl", "top")\nfilegroup(name = "a")\nfilegroup(name = "b", srcs = [":a"])\ntop(name = "t", dep = ":b", modes = ["opt", "dbg"])',
  });
  expect((await analyze("//:t")).printed).toEqual([
    '{"opt": ["filegroup:a:opt", "filegroup:b:opt"], "dbg": ["filegroup:a:dbg", "filegroup:b:dbg"]} 2',
  ]);
});

test("toolchains resolve for the rule and for its execution groups", async () => {
  const { analyze } = await starlarkWorkspace({
    "defs.bzl": `
kit = rule(lambda ctx: [platform_common.ToolchainInfo(word = "hi")])
def _use(ctx):
    print(ctx.exec_groups["g"].toolchains["//:type"].word, ctx.toolchains["//:other"])
use = rule(_use, toolchains = [config_common.toolchain_type("//:other", mandatory = False)], exec_groups = {"g": exec_group(toolchains = ["//:type"])})
`,
    BUILD: `
load(":defs.bzl", "kit", "use")
toolchain_type(name = "type")
toolchain_type(name = "other")
kit(name = "kit")
toolchain(name = "tc", toolchain_type = ":type", toolchain = ":kit")
use(name = "u")
`,
  });
  expect((await analyze("//:u", { extra_toolchains: ["//:tc"] })).printed).toEqual(["hi None"]);
});

test("an analysis test sees the failure that it allows", async () => {
  const { analyze } = await starlarkWorkspace({
    "defs.bzl": `
broken = rule(lambda ctx: fail("on purpose"))
def _check(ctx):
    [cause] = ctx.attr.dep[0][AnalysisFailureInfo].causes.to_list()
    print(cause.label, "on purpose" in cause.message)
    return [AnalysisTestResultInfo(True, "")]
allow = analysis_test_transition(settings = {"//command_line_option:allow_analysis_failures": "True"})
check_test = rule(_check, analysis_test = True, attrs = {"dep": attr.label(cfg = allow)})
`,
    BUILD: 'load(":defs.bzl", "broken", "check_test")\nbroken(name = "b")\ncheck_test(name = "t", dep = ":b")',
  });
  expect((await analyze("//:t")).printed).toEqual(["//:b True"]);
});

test("an initializer and a computed default fill in attributes", async () => {
  const { analyze } = await withRule(
    ["print(ctx.attr.words, ctx.file._config.path, proto.encode_text(struct(a = [1], b = {'k': True})))"],
    {
      options: `initializer = lambda name, words: {"words": words + [name]},
      attrs = {"words": attr.string_list(), "_config": attr.label(allow_single_file = True, default = lambda name: Label(name + ".cfg"))}`,
      declared: 'words = ["a"]',
      files: { BUILD: 'load(":defs.bzl", "r")\nr(name = "t", words = ["a"])\nexports_files(["t.cfg"])' },
    },
  );
  expect((await analyze("//:t")).printed).toEqual(['["a", "t"] t.cfg a: 1\nb {\n  key: "k"\n  value: true\n}\n']);
});

test.each([
  ["", "None"],
  ['deprecation = "old"', '"old"'],
])("ctx.attr.deprecation with (%s) is %s", async (declared, printed) => {
  const { analyze } = await withRule(["print(repr(ctx.attr.deprecation))"], { declared });
  expect((await analyze("//:t")).printed).toEqual([printed]);
});

test("a mistake is reported with the target, the stack and the source line", async () => {
  const { problems } = await withRule(["return helper(ctx)"], { before: "def helper(ctx): return ctx.atr" });
  expect(await problems("//:t")).toBe(
    [
      "BUILD:2:2: in r rule //:t: 'ctx' value has no field or method 'atr'",
      "Traceback (most recent call last):",
      "  defs.bzl:3:18: in _impl",
      "    return helper(ctx)",
      "  defs.bzl:1:28: in helper",
      "    def helper(ctx): return ctx.atr",
      "Hint: did you mean 'attr'?",
    ].join("\n"),
  );
});

test.each([
  ['ctx.actions.write("out", "")', "for parameter 'output' of write(), got a value of type 'string', want 'File'"],
  ["depset([1], transitive = [depset(['a'])])", "cannot add an item of type 'string' to a depset of 'int'"],
  ["[x for x in depset()]", "type 'depset' is not iterable"],
  ["ctx.attr.tags.append('x')", "frozen list"],
  ["native.filegroup(name = 'late')", "can only be used while a BUILD file is being evaluated"],
  ["return [RunEnvironmentInfo(environment = 3)]", "want 'dict'"],
  ["InstrumentedFilesInfo()", "only coverage_common.instrumented_files_info() makes one"],
  ["platform_common.PlatformInfo(label = 1)", "PlatformInfo cannot be called"],
  ["platform_common.ConstraintValueInfo()", "ConstraintValueInfo cannot be called"],
  ["ctx.runfiles(root_symlinks = {'a/../../b': ctx.info_file})", "name a file within the runfiles"],
  ["ctx.runfiles(symlinks = {'../../b': ctx.info_file})", "name a file within the runfiles"],
  ["ctx.runfiles(symlinks = {'/b': ctx.info_file})", "must be relative"],
  ["ctx.runfiles(symlinks = {'': ctx.info_file})", "name a file within the runfiles"],
  ["return 3", "must return a list of providers"],
  ["ctx.fragments.java", "supports only coverage, cpp and platform"],
  ["java_common.compile()", "java_common.compile is not supported"],
])("%s is refused", async (line, message) => {
  expect(await (await withRule([line])).problems("//:t")).toContain(message);
});

test("exec_compatible_with is checked against the execution platform", async () => {
  const { problems } = await withRule(["pass"], { options: 'exec_compatible_with = ["@platforms//os:none"]' });
  expect(await problems("//:t")).toContain("lacks @platforms//os:none");
});

test.each([
  ["", '["a"] {"a":1}'],
  ['HIDDEN = ["to_json", "to_proto"]', '["a", "to_json", "to_proto"] {"a":1}'],
])("dir lists a struct's old methods only for a file that expects them: %s", async (before, expected) => {
  const { analyze } = await withRule(["print(dir(struct(a = 1)), json.encode(struct(a = 1)))"], { before });
  expect((await analyze("//:t")).printed).toEqual([expected]);
});

test.each([
  ['ctx.actions.args().add(True).add("-x", False).add_all([True, None, 1])', "true -x false true None 1"],
  ["ctx.actions.args().add_all(depset([False])).add_all(range(2))", "false 0 1"],
  ['ctx.actions.args().add_all(["a"], map_each = lambda x, expander = None: str(dir(expander)))', '["expand"]'],
  ["depset(range(2))", "depset([0, 1])"],
  [
    '[link.path for link in ctx.runfiles(symlinks = {"./a//b/": ctx.info_file, "../c/.d": ctx.info_file}).symlinks.to_list()]',
    '["a/b", "../c/.d"]',
  ],
])("%s is as in Bazel", async (expression, expected) => {
  expect((await (await withRule([`print(${expression})`])).analyze("//:t")).printed).toEqual([expected]);
});

/** A rule whose `dep` is a group of two files. */
const withGroup = (lines: readonly string[]) =>
  withRule(lines, {
    options: 'attrs = {"dep": attr.label(default = "//p:group")}',
    files: { "p/BUILD": 'filegroup(name = "group", srcs = ["a", "b"], visibility = ["//visibility:public"])' },
  });

test.each(["ctx.attr.dep", "ctx.attr.dep[DefaultInfo]"])(
  "the files_to_run of %s, with no executable, brings its files as tools",
  async (holder) => {
    const { analyze } = await withGroup([
      `ctx.actions.run_shell(command = "", outputs = [ctx.actions.declare_file("o")], tools = [${holder}.files_to_run])`,
    ]);
    expect((await analyze("//:t")).target.actions[0].inputs.toArray().map(String)).toEqual(["p/a", "p/b"]);
  },
);

test("a rule's target always has output groups", async () => {
  const { analyze } = await withGroup(["print(OutputGroupInfo in ctx.attr.dep, list(ctx.attr.dep[OutputGroupInfo]))"]);
  expect((await analyze("//:t")).printed).toEqual(["True []"]);
});
