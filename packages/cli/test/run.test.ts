import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { CommandWorkspace } from "#testing/command";

const FILES = {
  "app/BUILD": `
sh_binary(name = "echo", srcs = ["echo.sh"], data = ["data.txt"], args = ["first"], env = {"SET": "by rule"})
sh_binary(name = "wait", srcs = ["wait.sh"])
sh_binary(name = "wrap", srcs = ["wrap.sh"])
filegroup(name = "inert")
`,
  "app/data.txt": "data\n",
  "app/echo.sh": `#!/bin/sh\ncat app/data.txt -; printf '[%s]' "$@" "$SET" "$BUILD_WORKING_DIRECTORY"; exit \${CODE:-0}`,
  "app/wait.sh": "#!/bin/sh\ntrap 'echo caught; exit 9' INT\necho ready\nwhile :; do sleep 0.1; done",
  "app/wrap.sh": '#!/bin/sh\necho "wrapped $1"; shift; exec "$@"',
};

describe("run", () => {
  it("passes on arguments, standard input and the exit code", async () => {
    const ws = new CommandWorkspace(FILES);
    const options = { directory: "app", input: "piped\n", env: { CODE: "42" } };
    const { stdout } = await ws.exits(42, ["run", ":echo", "--", "a b", "", "$HOME", "--help"], options);
    expect(stdout).toBe(`data\npiped\n[first][a b][][$HOME][--help][by rule][${ws.root}/app]`);
  });

  it("passes on signals, and lets other commands work meanwhile", async () => {
    const ws = new CommandWorkspace(FILES);
    const [trapping, dying] = [ws.start(["run", "//app:wait"]), ws.start(["run", "//app:wait"])];
    await trapping.says("ready");
    await dying.says("ready");
    await ws.ok("build", "//app:echo");
    trapping.child.kill("SIGINT");
    dying.child.kill("SIGTERM");
    expect(await trapping.outcome).toMatchObject({ code: 9, stdout: "ready\ncaught\n" });
    expect((await dying.outcome).code).toBe("SIGTERM");
  });

  it("runs under a command or a target", async () => {
    const ws = new CommandWorkspace(FILES);
    expect((await ws.ok("run", "--run_under=SET=other env", "//app:echo")).stdout).toContain("[first][other]");
    expect((await ws.ok("run", "--run_under=//app:wrap 'x y'", "//app:echo")).stdout).toMatch(/^wrapped x y\ndata\n/);
    expect((await ws.exits(2, ["run", "--run_under=//app:wrap 'x", "//app:echo"])).stderr).toContain("unterminated");
  });

  it("starts in the current directory on request", async () => {
    const ws = new CommandWorkspace(FILES);
    const { stdout } = await ws.exits(0, ["run", "--run_in_cwd", "--run_under=pwd; :", ":echo"], { directory: "app" });
    expect(stdout).toBe(`${ws.root}/app\n`);
  });

  it("writes a script in which every word stays text", async () => {
    const ws = new CommandWorkspace(FILES);
    const written = await ws.ok("run", "--script_path=go.sh", "--run_env=SET=`id`", "//app:echo", "--", "it's $(id)");
    expect(written.stdout).toBe("");
    const { stdout } = await ws.startProgram([join(ws.root, "go.sh"), "late"]).outcome;
    expect(stdout).toBe(`data\n[first][it's $(id)][late][\`id\`][${ws.root}]`);
  });

  it("needs exactly one executable", async () => {
    const ws = new CommandWorkspace(FILES);
    expect((await ws.exits(2, ["run"])).stderr).toContain("Must specify a target");
    expect((await ws.exits(2, ["run", "//app:inert"])).stderr).toContain("not executable");
    expect((await ws.exits(2, ["run", "//app:all"])).stderr).toContain("Only a single target");
    await ws.exits(1, ["run", "//app:absent"]);
  });
});
