import { describe, expect, it } from "vitest";
import { CommandWorkspace } from "#testing/command";

const FILES = {
  BUILD: `
sh_test(name = "green", srcs = ["green.sh"])
sh_test(name = "red", srcs = ["red.sh"])
genrule(name = "broken", outs = ["broken.txt"], cmd = "false", tags = ["manual"])
filegroup(name = "files")
`,
  "green.sh": '#!/bin/sh\necho "quiet success in $TEST_TARGET"',
  "red.sh": `#!/bin/sh
printf 'loud failure'
echo '<testsuites><testsuite><testcase classname="A" name="fine"/>
<testcase classname="A" name="&lt;bad&gt;"><failure/></testcase></testsuite></testsuites>' >"$XML_OUTPUT_FILE"
exit 1`,
};

describe("test", () => {
  it("lists each test, and exits 3 if one fails", async () => {
    const ws = new CommandWorkspace(FILES);
    const first = await ws.exits(3, ["test", ":all"]);
    expect(first.stdout).toMatch(/^\/\/:green +PASSED in \d+\.\ds\n\/\/:red +FAILED in .*\n {2}\/.*\/red\/test.log\n/);
    expect(first.stdout).toContain("Executed 2 out of 2 tests: 1 test passes and 1 fails.");
    expect(first.stderr).toContain("Build completed, 1 test FAILED");
    expect(first.stdout + first.stderr).not.toContain("loud failure");
    expect((await ws.ok("test", ":green")).stdout).toMatch(/\(cached\) PASSED.*Executed 0 out of 1 test:/s);
  });

  it("shows the logs that --test_output asks for, once", async () => {
    const ws = new CommandWorkspace(FILES);
    const logs = async (mode: string) => {
      const { stdout, stderr } = await ws.exits(3, ["test", ":all", "-t-", `--test_output=${mode}`]);
      return (stdout + stderr).match(/quiet success|loud failure/g)?.sort();
    };
    expect(await logs("errors")).toEqual(["loud failure"]);
    expect(await logs("all")).toEqual(["loud failure", "quiet success"]);
    expect(await logs("streamed")).toEqual(["loud failure", "quiet success"]);
  });

  it("follows --test_summary", async () => {
    const ws = new CommandWorkspace(FILES);
    const summary = async (style: string) => (await ws.exits(3, ["test", ":all", `--test_summary=${style}`])).stdout;
    expect(await summary("none")).toBe("");
    expect(await summary("terse")).toMatch(/^\/\/:red /);
    expect(await summary("detailed")).toMatch(
      /PASSED +A\.fine\n +FAILED +A\.<bad>\n.*2 passing, 0 skipped and 1 failing/s,
    );
  });

  it("exits 4 without a test, and 1 if the build fails", async () => {
    const ws = new CommandWorkspace(FILES);
    expect((await ws.exits(4, ["test", ":files"])).stderr).toContain("No test targets were found");
    expect((await ws.exits(1, ["test", "-k", ":broken", ":green"])).stdout).toMatch(/green +PASSED/);
  });

  it("gives a test its environment under run", async () => {
    expect((await new CommandWorkspace(FILES).ok("run", ":green")).stdout).toBe("quiet success in //:green\n");
  });
});
