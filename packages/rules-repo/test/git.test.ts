import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { needs } from "#testing/needs";
import { scratchDirectory, writeFiles } from "#testing/scratch";
import { repositoryWorkspace } from "./fixtures.ts";

test.runIf(needs("git"))(
  "checks out a tag, a branch and an abbreviated commit, leaving the caller's repository alone",
  async () => {
    const origin = scratchDirectory();
    const git = (...args) =>
      String(
        execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args], {
          cwd: origin,
        }),
      ).trim();
    const commit = (word) => {
      writeFiles(origin, { "lib/lib/word": word });
      git("add", ".");
      git("commit", "-qm", word);
      return git("rev-parse", "--short", "HEAD");
    };
    git("init", "-q");
    const first = commit("one");
    commit("two");
    git("tag", "-am", "v2", "v2");
    commit("three");
    git("branch", "side");
    commit("four");
    const calls = {
      c: `commit = "${first}"`,
      t: 'tag = "v2"',
      b: 'branch = "side"',
      both: 'tag = "v2", branch = "side"',
      odd: 'commit = "--all"',
    };
    const lines = Object.entries(calls).map(
      ([name, more]) => `git_repository(name = "${name}", remote = "${origin}", strip_prefix = "lib", ${more})`,
    );
    const own = `${scratchDirectory()}/.git`;
    const { read, directory, failure } = await repositoryWorkspace(
      { WORKSPACE: lines.join("\n") },
      { environment: { GIT_DIR: own } },
    );
    expect(await failure("t", { flags: { fetch: false } })).toContain("--nofetch forbids cloning");
    expect([await read("c", "lib/word"), await read("t", "lib/word"), await read("b", "lib/word")]).toEqual([
      "one",
      "two",
      "three",
    ]);
    expect([readdirSync(await directory("b")), existsSync(own)]).toEqual([["lib"], false]);
    expect(await failure("both")).toContain("exactly one of commit, tag and branch");
    expect(await failure("odd")).toContain("is not a commit");
  },
);
