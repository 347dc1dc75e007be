import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";
import { runScript, scratchExamples } from "#testing/examples";
import { needs } from "#testing/needs";
import { commitAll } from "#testing/query";
import { writeFiles } from "#testing/scratch";

const FILES = {
  "defs.bzl": `
CountInfo = provider(fields = ["count"])
def _impl(ctx):
    return [CountInfo(count = len(ctx.attr.groups))]
counter = rule(_impl, attrs = {"groups": attr.string_list_dict(), "sizes": attr.int_list()})
`,
  BUILD: `load(":defs.bzl", "counter")
counter(name = "counter", groups = {"a": ["<&\\"\\n"]}, sizes = [0, 1])
config_setting(name = "opt", values = {"compilation_mode": "opt"})
filegroup(name = "inner", srcs = ["a.txt", "b.txt"])
filegroup(name = "outer", srcs = [":inner"] + select({":opt": ["c.txt"], "//conditions:default": []}))
genrule(name = "join", srcs = [":outer", "d.txt"], outs = ["joined"], cmd = "cat $(SRCS) >$@")
package_group(name = "pals", packages = ["//...", "-//x"])
`,
  "broken/BUILD": "(",
};
const printed = async (...args) => (await new CommandWorkspace(FILES).ok(...args)).stdout;

test("query orders its answer, reads it from a file and writes it to one", async () => {
  const workspace = new CommandWorkspace({ ...FILES, q: "\uFEFF# Groups.\r\nkind(filegroup, //:all)\r\n" });
  expect((await workspace.ok("query", "--query_file=q", "--null")).stdout).toBe("//:inner\0//:outer\0");
  await workspace.ok("query", "--query_file=q", "--order_output=full", "--output_file=answer");
  expect(workspace.read("answer")).toBe("//:outer\n//:inner\n");
});

test.for([
  [2, ["query", "deps("]],
  [2, ["query", "--query_file=absent"]],
  [7, ["query", "//..."]],
  [3, ["query", "-k", "//..."]],
  [7, ["query", "-k", "$unbound"]],
  [36, ["query", "//:join", "--output_file=no/such/folder"]],
  [1, ["cquery", "//:absent"]],
  [2, ["cquery", "//:join", "--output=starlark", "--starlark:expr=)"]],
  [1, ["cquery", "//:join", "--output=starlark", "--starlark:expr=target.absent"]],
  [2, ["dump"]],
  [2, ["affected"]],
  [7, ["affected", "a.txt"]],
])("exits with %i for %j", ([code, args]) => new CommandWorkspace(FILES).exits(code, args));

test("the graph merges targets with the same neighbours", async () => {
  expect(await printed("query", "deps(//:inner)", "--output=graph")).toBe(
    'digraph mygraph {\n  node [shape=box];\n  "//:inner"\n  "//:inner" -> "//:a.txt\\n//:b.txt"\n  "//:a.txt\\n//:b.txt"\n}\n',
  );
});

test("--output=build can be read back as a BUILD file", async () => {
  const args = ["query", "//:outer + //:opt + //:counter", "--output=build", "--relative_locations"];
  const text = await printed(...args);
  const again = await new CommandWorkspace({ ...FILES, BUILD: `load(":defs.bzl", "counter")\n${text}` }).ok(...args);
  expect(text).toContain('srcs = ["//:inner"] + select({"//:opt": ["//:c.txt"], "//conditions:default": []}),');
  expect(again.stdout.replace(/^#.*/gm, "")).toBe(text.replace(/^#.*/gm, ""));
});

test.runIf(needs("python3"))("an XML parser reads the values back", async () => {
  const script = `import sys, json, xml.etree.ElementTree as E
root = E.parse(sys.stdin).getroot()
print(json.dumps([[e.get("value") for e in root.iterfind(path)] for path in [".//pair/list/string", "package-group/list/string"]]))`;
  const input = await printed("query", "//:*", "--output=xml");
  expect(JSON.parse(execFileSync("python3", ["-c", script], { input }))).toEqual([['<&"\n'], ["//...", "-//x"]]);
});

test("streamed_jsonproto has a target on each line", async () => {
  const text = await printed("query", "//:outer + //:joined", "--output=streamed_jsonproto");
  const [file, { rule }] = text.trimEnd().split("\n").map(JSON.parse);
  expect(file).toMatchObject({ type: "GENERATED_FILE", generatedFile: { generatingRule: "//:join" } });
  expect(rule.ruleInput).toEqual(["//:c.txt", "//:inner", "//:opt"]);
  expect(rule.attribute.find(({ name }) => name === "srcs")).toMatchObject({
    type: "LABEL_LIST",
    stringListValue: ["//:inner", "//:c.txt"],
    explicitlySpecified: true,
  });
});

test("cquery prints files, providers and Starlark", async () => {
  expect(await printed("cquery", "//:outer + //:join", "-c", "opt", "--output=files")).toMatch(
    /^bazel-out\/\w+-opt\/bin\/joined\na.txt\nb.txt\nc.txt\n$/,
  );
  expect(await printed("cquery", "//:counter", "--output=providers")).toMatch(
    /^\/\/:counter \(\w{7}\) \[DefaultInfo, CountInfo/,
  );
  const expression =
    '[v.count for k, v in providers(target).items() if k.endswith("CountInfo")], build_options(target)["//command_line_option:compilation_mode"]';
  expect(await printed("cquery", "//:counter", "--output=starlark", `--starlark:expr=${expression}`)).toBe(
    '([1], "fastbuild")\n',
  );
});

test("a mistake in a Starlark expression is placed in the expression", async () => {
  const { stderr } = await new CommandWorkspace(FILES).exits(1, [
    "cquery",
    "//:join",
    "--output=starlark",
    "--starlark:expr=1 // 0",
  ]);
  expect(stderr).toContain("<expression>:1:3");
});

test("affected, owners and target-hashes print what the library finds", async () => {
  const workspace = new CommandWorkspace({ BUILD: FILES.BUILD, "defs.bzl": FILES["defs.bzl"] });
  expect((await workspace.ok("affected", "--why", "c.txt")).stdout).toBe(
    "//:join\t//:c.txt changed, which it needs through //:outer\n//:outer\t//:c.txt changed\n",
  );
  expect((await workspace.ok("owners", "a.txt", "d.txt")).stdout).toBe("//:inner\n//:join\n");
  expect(JSON.parse((await workspace.ok("target-hashes", "//:join")).stdout)).toEqual({
    "//:join": expect.stringMatching(/^[\da-f]{64}$/),
  });
});

describe.runIf(needs("protobuf-compiler", "bazel-bootstrap-source"))("protoc, with Bazel's own definitions,", () => {
  const decode = (workspace, type) =>
    execFileSync("protoc", ["-I/usr/src/bazel-bootstrap", `--decode=${type}`, "src/main/protobuf/analysis_v2.proto"], {
      input: readFileSync(join(workspace.root, "message")),
      encoding: "utf8",
    });
  const UNKNOWN_FIELD = /^\s*\d+[: ]/m;

  test("reads the action graph, which dump writes too", async () => {
    const workspace = new CommandWorkspace(FILES);
    await workspace.ok("aquery", "//:join", "-c", "opt", "--output=proto", "--output_file=message");
    const text = decode(workspace, "analysis.ActionGraphContainer");
    for (const part of ['mnemonic: "Genrule"', 'label: "//:join"', 'label: "a.txt"', "transitive_dep_set_ids"])
      expect(text).toContain(part);
    expect(text).not.toMatch(UNKNOWN_FIELD);
    await workspace.ok("dump", "--action_graph=message", "--action_graph:targets=//:join", "-c", "opt");
    expect(decode(workspace, "analysis.ActionGraphContainer")).toBe(text);
  });

  test.for([
    ["query", "blaze_query.QueryResult", "selector_list"],
    ["cquery", "analysis.CqueryResult", "checksum"],
  ])("reads the targets of %s", async ([command, type, own]) => {
    const workspace = new CommandWorkspace(FILES);
    await workspace.ok(command, "//:*", "--output=proto", "--output_file=message", "--noproto:flatten_selects");
    const text = decode(workspace, type);
    for (const part of [own, "int_list_value: 0", "boolean_value: false", "string_list_dict_value", "PACKAGE_GROUP"])
      expect(text).toContain(part);
    expect(text).not.toMatch(UNKNOWN_FIELD);
  });
});

describe("the example", () => {
  test.runIf(needs("git"))("test selector runs the affected test alone", async () => {
    const root = join(scratchExamples(), "test-selector");
    commitAll(root);
    expect((await runScript(root, "select-tests.js")).stdout).toBe("No test is affected since HEAD.\n");
    writeFiles(root, { "fruit.txt": "fig\nplum\n" });
    expect((await runScript(root, "select-tests.js")).stdout).toBe(
      "//:fruit_test is reached from //:fruit.txt (contents)\n//:fruit_test passed\n",
    );
  });

  test("dependency linter shows a forbidden path", async () => {
    const root = join(scratchExamples(), "dependency-linter");
    expect((await runScript(root, "lint.js")).stdout).toBe("All 2 rules hold.\n");
    writeFiles(root, { "model/extra/BUILD": 'filegroup(name = "extra", srcs = ["//ui"])' });
    await expect(runScript(root, "lint.js")).rejects.toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/model\/extra\/BUILD:1:.*\n {2}\/\/model\/extra:extra -> \/\/ui:ui\n$/),
    });
  });
});
