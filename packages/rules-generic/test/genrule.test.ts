import { filegroup } from "@buildgraph/core";
import { genrule, shBinary } from "@buildgraph/rules-generic";
import { expect, test } from "vitest";
import { problemsOf } from "#testing/workspace";
import { open } from "./workspace.ts";

const SOURCES = { "p/a.txt": "A\n", "p/b.txt": "B\n" };
const withGenrule = (attributes, files = {}) =>
  open(
    {
      p: (p) => {
        p.add(filegroup, { name: "both", srcs: ["a.txt", "b.txt"] });
        p.add(shBinary, { name: "tool", srcs: ["tool.sh"], data: ["b.txt"] });
        p.add(genrule, { name: "g", outs: ["d/out"], ...attributes });
      },
    },
    { ...SOURCES, ...files },
  );

test.each([
  [{ srcs: ["a.txt"], cmd: "echo $< $(<) $(SRCS)" }, "echo p/a.txt p/a.txt p/a.txt"],
  [{ srcs: [":both", "a.txt"], cmd: "$(SRCS)" }, "p/a.txt p/b.txt"],
  [{ cmd: "$@ $(@D) $(RULEDIR)" }, "BIN/p/d/out BIN/p/d BIN/p"],
  [{ outs: ["x/1", "x/2"], cmd: "$(OUTS) $(@D) $(rootpath x/2)" }, "BIN/p/x/1 BIN/p/x/2 BIN/p p/x/2"],
  [{ srcs: [":both"], cmd: "$(rlocationpaths :both)" }, "WS/p/a.txt WS/p/b.txt"],
  [{ srcs: [":tool"], cmd: "$(locations :tool), $(location :tool)" }, "BIN/p/tool p/tool.sh, BIN/p/tool"],
  [{ cmd: "unused", cmd_bash: "$$HOME $(COMPILATION_MODE)" }, "$HOME fastbuild"],
])("%j expands", async (attributes, expected) => {
  const { ws } = await withGenrule(attributes);
  const [{ actions, configuration }] = (await ws.analyze(["//p:g"])).targets;
  const command = actions[0].argv[2].replaceAll(configuration.binDirectory, "BIN").replace(/_+main_*/g, "WS");
  expect(command).toBe(`set -euo pipefail; ${expected}`);
});

test.each([
  [{ cmd: "cat $<" }, "no input file"],
  [{ srcs: [":both"], cmd: "cat $<" }, "more than one input file"],
  [{ outs: ["1", "2"], cmd: "touch $@" }, "more than one output file"],
  [{ outs: ["1", "2"], cmd: "true", executable: true }, "must have a single output"],
  [{ cmd_bat: "dir" }, "needs a command"],
  [{ outs: [], cmd: "true" }, "outs"],
])("%j is refused", async (attributes, message) => {
  const { ws } = await withGenrule(attributes);
  expect(problemsOf(await ws.analyze(["//p:g"]))).toContain(message);
});

test.each(["false; touch $@", "false | cat >$@", "echo $$UNSET >$@"])("'%s' fails", async (cmd) => {
  const { ws } = await withGenrule({ cmd });
  expect((await ws.build(["//p:g"])).ok).toBe(false);
});

test("a tool runs with its runfiles", async () => {
  const { output } = await withGenrule(
    { srcs: ["a.txt"], tools: [":tool"], cmd: "$(location :tool) $< >$@" },
    { "p/tool.sh": '#!/bin/bash\ncat "$1" "$0".runfiles/*/p/b.txt\n' },
  );
  expect(await output("//p:g")).toBe("A\nB\n");
});

test("an executable genrule can be run", async () => {
  const { run } = await withGenrule({ executable: true, cmd: "printf '#!/bin/sh\\necho made' >$@" });
  expect(await run("//p:g")).toBe("made\n");
});

test("local and message reach the action", async () => {
  const { ws } = await withGenrule({ cmd: "touch $@", local: true, message: "Touching" });
  const [action] = (await ws.analyze(["//p:g"])).targets[0].actions;
  expect(action).toMatchObject({ requirements: { local: "" }, progressMessage: "Touching //p:g" });
});

test("a stamped genrule runs again for a stable key, and not for a volatile one", async () => {
  const { output, write, reopen, ws } = await withGenrule(
    { stamp: true, cmd: "grep -hE 'COMMIT|CLOCK|EMBED' bazel-out/stable-status.txt bazel-out/volatile-status.txt >$@" },
    { status: "STABLE_COMMIT one\nCLOCK early morning" },
  );
  const flags = { workspace_status_command: "cat status", embed_label: "v1" };
  const first = "BUILD_EMBED_LABEL v1\nSTABLE_COMMIT one\nCLOCK early morning\n";
  expect(await output("//p:g", flags)).toBe(first);
  write({ status: "STABLE_COMMIT one\nCLOCK noon" });
  expect(await output("//p:g", flags)).toBe(first);
  write({ status: "STABLE_COMMIT two\nCLOCK night" });
  expect((await (await reopen()).build(["//p:g"], { flags })).statistics.ran).toBe(2);
  expect(await output("//p:g", flags)).toBe("BUILD_EMBED_LABEL v1\nSTABLE_COMMIT two\nCLOCK night\n");
  expect(problemsOf(await ws.build(["//p:g"], { flags: { workspace_status_command: "exit 9" } }))).toContain("code 9");
});
