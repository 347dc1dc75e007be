import { expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";
import { scratchDirectory } from "#testing/scratch";

test("fetch makes a build with --nofetch possible", async () => {
  const files = scratchDirectory({ word: "word" });
  const ws = new CommandWorkspace({
    ".bazelrc": `common --registry=file://${files}`,
    "MODULE.bazel": `http_file = use_repo_rule("@bazel_tools//tools/build_defs/repo:http.bzl", "http_file")
[http_file(name = name, url = "file://${files}/" + name) for name in ["word", "absent"]]`,
    BUILD: 'genrule(name = "g", srcs = ["@word//file"], outs = ["out"], cmd = "cp $< $@")',
  });
  expect((await ws.exits(1, ["build", "--nofetch", "//:g"])).stderr).toContain("--nofetch forbids downloading");
  await ws.exits(0, ["fetch", "//:g"]);
  await ws.exits(0, ["build", "--nofetch", "//:g"]);
  expect(ws.read("bazel-bin/out")).toBe("word");
  expect((await ws.exits(1, ["fetch"])).stderr).toContain("absent");
  expect((await ws.exits(2, ["fetch", "--repo=word"])).stderr).toContain("does not name a repository");
});
