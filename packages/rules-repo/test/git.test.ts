import { existsSync, readdirSync, symlinkSync } from "node:fs";
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { needs } from "#testing/needs";
import { scratchDirectory } from "#testing/scratch";
import { succeeded } from "#testing/workspace";
import { gitOrigin, linePatch, repositoryWorkspace } from "./fixtures.ts";

const declare = (remote, calls) =>
  Object.entries(calls)
    .map(([name, more]) => `git_repository(name = "${name}", remote = "${remote}", ${more})`)
    .join("\n");

describe.runIf(needs("git"))("git repositories", () => {
  test("checks out a tag, a branch, an abbreviated commit or the head, leaving the caller's repository alone", async () => {
    const { path, git, commit, first } = gitOrigin({ "lib/lib/word": "one" });
    commit({ "lib/lib/word": "two" });
    git("tag", "-am", "v2", "v2");
    commit({ "lib/lib/word": "three" });
    git("branch", "side");
    commit({ "lib/lib/word": "four" });
    const WORKSPACE = declare(path, {
      c: `commit = "${first.slice(0, 8)}"`,
      t: 'tag = "v2"',
      b: 'branch = "side"',
      head: "",
      stripped: 'strip_prefix = "lib"',
      both: 'tag = "v2", branch = "side"',
      odd: 'commit = "--all"',
      file: 'strip_prefix = "lib/lib/word"',
    });
    const own = `${scratchDirectory()}/.git`;
    const { read, directory, failure } = await repositoryWorkspace({ WORKSPACE }, { environment: { GIT_DIR: own } });
    expect(await failure("t", { flags: { fetch: false } })).toContain("--nofetch forbids cloning");
    const words = await Promise.all(["c", "t", "b", "head"].map((name) => read(name, "lib/lib/word")));
    expect([...words, await read("stripped", "lib/word")]).toEqual(["one", "two", "three", "four", "four"]);
    expect([readdirSync(await directory("b")), existsSync(own)]).toEqual([["lib"], false]);
    expect(await failure("both")).toContain("at most one of commit, tag and branch");
    expect(await failure("odd")).toContain("is not a commit");
    expect(await failure("file")).toContain("is not a directory of the checkout");
  });

  test("new_git_repository gets a BUILD file, and patches", async () => {
    const { path, first } = gitOrigin({ word: "theirs\n" });
    const { ws, read } = await repositoryWorkspace({
      WORKSPACE: `load("@bazel_tools//tools/build_defs/repo:git.bzl", "new_git_repository")
new_git_repository(name = "n", remote = "file://${path}", commit = "${first}", shallow_since = "1 +0000",
    build_file = "//:n.BUILD", patches = ["//:p"], patch_args = ["-p1"])`,
      "n.BUILD": '[filegroup(name = "_" + file) for file in glob(["**"], exclude = ["BUILD.bazel"])]',
      p: linePatch("word", "theirs", "mine"),
    });
    expect(succeeded(await ws.load(["@n//:all"])).targets.map(({ label }) => String(label))).toEqual(["@n//:_word"]);
    expect(await read("n", "word")).toBe("mine\n");
  });

  test("submodules come at their recorded commits, as deep as asked, and without git's own files", async () => {
    const [inner, middle, outer] = ["inner", "middle", "outer"].map((name) => gitOrigin({ [name]: name }));
    for (const [parent, child] of [
      [middle, inner],
      [outer, middle],
    ]) {
      parent.git("submodule", "add", "-q", `../${basename(child.path)}`, "sub");
      parent.commit({});
    }
    middle.commit({ later: "" });
    const { directory } = await repositoryWorkspace({
      WORKSPACE: declare(outer.path, {
        none: "",
        one: "init_submodules = True",
        all: "recursive_init_submodules = True",
      }),
    });
    const files = async (name) => readdirSync(`${await directory(name)}/sub`, { recursive: true }).sort();
    expect(await files("none")).toEqual([]);
    expect(await files("one")).toEqual([".gitmodules", "middle", "sub"]);
    expect(await files("all")).toEqual([".gitmodules", "middle", "sub", "sub/inner"]);
  });

  test("a link from under strip_prefix to the rest of the checkout still leads there", async () => {
    const { path, commit } = gitOrigin({ LICENSE: "text", "data/a": "a", "lib/deep/own": "own" });
    symlinkSync("../LICENSE", `${path}/lib/LICENSE`);
    symlinkSync("../../data", `${path}/lib/deep/data`);
    symlinkSync("deep/own", `${path}/lib/near`);
    symlinkSync("../absent", `${path}/lib/broken`);
    commit({});
    const { read } = await repositoryWorkspace({ WORKSPACE: declare(path, { r: 'strip_prefix = "lib"' }) });
    expect([await read("r", "LICENSE"), await read("r", "deep/data/a"), await read("r", "near")]).toEqual([
      "text",
      "a",
      "own",
    ]);
  });
});
