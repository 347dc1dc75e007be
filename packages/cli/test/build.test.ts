import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { COMMAND, CommandWorkspace } from "#testing/command";
import { needs } from "#testing/needs";
import { scratchDirectory, writeFiles } from "#testing/scratch";

const BUILD = `
genrule(name = "mode", outs = ["mode.txt"], cmd = "echo $(COMPILATION_MODE) >$@")
genrule(name = "chatty", outs = ["chatty.txt"], cmd = "echo $$((40 + 2)) words; touch $@ # telltale")
genrule(name = "broken", outs = ["broken.txt"], cmd = "echo $$((6 + 1)) reasons >&2; exit 3 # culprit")
genrule(name = "slow", outs = ["slow.txt"], cmd = "sleep 600", tags = ["manual"])
`;

describe("build", () => {
  it("reports on standard error alone, and lists the files of one target", async () => {
    const ws = new CommandWorkspace({ BUILD });
    const { stdout, stderr } = await ws.ok("build", "-c", "opt", ":mode");
    expect(stdout).toBe("");
    expect(stderr).toContain("Target //:mode up-to-date:\n  bazel-bin/mode.txt\n");
    expect(stderr).toMatch(/Build completed successfully, 1 total action\n$/);
    expect(ws.read("bazel-bin/mode.txt")).toBe("opt\n");
    expect((await ws.ok("build", ":mode", ":chatty")).stderr).not.toContain("up-to-date");
    expect((await ws.ok("build", ":mode", ":chatty", "--show_result=2")).stderr).toContain("bazel-bin/chatty.txt");
  });

  it("shows what actions print, and their commands on request", async () => {
    const ws = new CommandWorkspace({ BUILD });
    const shown = await ws.ok("build", "-s", ":chatty");
    expect(shown.stderr).toMatch(/SUBCOMMAND: # \/\/:chatty .*telltale.*INFO: From .*:\n42 words\n/s);
    const failed = await ws.exits(1, ["build", ":broken"]);
    expect(failed.stderr).toMatch(/ERROR: .*BUILD:4:.*\n7 reasons\n.*Build did NOT complete successfully\n$/s);
    expect(failed.stderr).not.toContain("culprit");
    expect((await ws.exits(1, ["build", "--verbose_failures", ":broken"])).stderr).toContain("culprit");
  });

  it("reads patterns from a file and from the current directory", async () => {
    const ws = new CommandWorkspace({ "a/BUILD": BUILD, "a/list": "\uFEFF:all # every rule\r\n\r\n-:broken\r\n" });
    await ws.exits(0, ["build", "--target_pattern_file=list"], { directory: "a" });
    expect(ws.read("bazel-bin/a/mode.txt")).toBe("fastbuild\n");
  });

  it("exits 2 for a flag that only the library can judge", async () => {
    const ws = new CommandWorkspace({ BUILD });
    expect((await ws.exits(2, ["build", "--jobs=several", ":mode"])).stderr).toContain("several");
    expect((await ws.exits(2, ["build", "--//:mode=1", ":mode"])).stderr).toContain("--//:mode");
  });

  it.each(["SIGINT", "SIGTERM"] as const)("exits 8 on %s, having shown plain progress", async (signal) => {
    const running = new CommandWorkspace({ BUILD }).start(["build", ":slow"]);
    await running.says("[0 / 1] 1 action running");
    running.child.kill(signal);
    const { code, stderr } = await running.outcome;
    expect(code).toBe(8);
    expect(stderr).toMatch(/ERROR: interrupted\n$/);
    expect(stderr).not.toContain("\x1b");
  });

  it.runIf(needs("python3"))("redraws progress on a terminal, and wipes it before the summary", async () => {
    const gate = scratchDirectory();
    const cmd = `until [ -e ${gate}/open ]; do sleep 0.05; done; touch $@`;
    const ws = new CommandWorkspace({ BUILD: `genrule(name = "gated", outs = ["out"], cmd = "${cmd}")` });
    const onTerminal = ["python3", "-c", "import pty, sys; pty.spawn(sys.argv[1:])"];
    const running = ws.startProgram([...onTerminal, COMMAND, "--nosystem_rc", "build", ":gated"], {
      env: { TERM: "xterm", NO_COLOR: "" },
    });
    await running.says("\x1b[32m[0 / 1]");
    await running.says("    Executing genrule //:gated; ");
    writeFiles(gate, { open: "" });
    const { stdout } = await running.outcome;
    const left = stdout.slice(stdout.lastIndexOf("\x1b[2K"));
    expect(left).toContain("Build completed successfully");
    expect(left).not.toContain("running");
  });

  it("assumes the variables of --client_env that the environment lacks", async () => {
    const ws = new CommandWorkspace({ BUILD: 'genrule(name = "env", outs = ["out"], cmd = "echo $$A $$B >$@")' });
    const flags = ["--client_env=A=x=y", "--client_env=B=assumed", "--action_env=A", "--action_env=B"];
    await ws.exits(0, ["build", ...flags, ":env"], { env: { B: "real" } });
    expect(ws.read("bazel-bin/out")).toBe("x=y real\n");
  });

  it("redraws progress in place, in colour, when asked to", async () => {
    const running = new CommandWorkspace({ BUILD }).start(["build", "--curses", "--color", ":slow"]);
    await running.says("\x1b[32m[0 / 1]");
    await running.says("\x1b[2K");
  });

  it("writes compile_commands.json again after an edit, under --watch", async () => {
    const library = (name: string) => `cc_library(name = "${name}", srcs = ["${name}.c"])\n`;
    const ws = new CommandWorkspace({ BUILD: library("a"), "a.c": "", "b.c": "" });
    const running = ws.start(["compile-commands", "--watch", "//..."]);
    await running.says("Watching for changes");
    ws.write({ BUILD: library("a") + library("b") });
    await running.says("with 2 commands");
    expect(JSON.parse(ws.read("compile_commands.json"))).toMatchObject([
      { file: join(ws.root, "a.c") },
      { file: join(ws.root, "b.c") },
    ]);
  });

  it("hides the kinds of message that it is told to", async () => {
    const ws = new CommandWorkspace({ BUILD: `print("hello")${BUILD}` });
    const { stderr } = await ws.ok(
      "build",
      ":mode",
      "--ui_event_filters=-info",
      "--show_result=0",
      "--noshow_progress",
    );
    expect(stderr).toMatch(/^DEBUG: .*BUILD:1:\d+: hello\n$/);
  });
});

describe("the other commands", () => {
  it("prints paths, and cleans them", async () => {
    const ws = new CommandWorkspace({ BUILD });
    const base = ["--output_base", join(ws.home, "base")];
    await ws.ok(...base, "build", ":mode");
    const output = join((await ws.ok(...base, "info", "bazel-bin")).stdout.trim(), "mode.txt");
    expect([output.startsWith(base[1] as string), existsSync(output)]).toEqual([true, true]);
    expect((await ws.ok("info")).stdout).toContain(`workspace: ${ws.root}\n`);
    await ws.exits(2, ["info", "nonesuch"]);
    await ws.ok(...base, "clean", "--expunge");
    expect(existsSync(output)).toBe(false);
  });

  it("reads the home's .bazelrc after the workspace's, and a named one last", async () => {
    const ws = new CommandWorkspace({ ".bazelrc": "build -c dbg", "more.rc": "build -c fastbuild" });
    writeFiles(ws.home, { ".bazelrc": "build -c opt" });
    const mode = async (...startup: string[]) => (await ws.ok(...startup, "info", "bazel-bin")).stdout;
    expect(await mode()).toContain("-opt/");
    expect(await mode("--nohome_rc", "--host_jvm_args", "-Xmx1g")).toContain("-dbg/");
    expect(await mode("--bazelrc=more.rc")).toContain("-fastbuild/");
    expect(await mode("--ignore_all_rc_files")).toContain("-fastbuild/");
  });

  it("announces .bazelrc lines without their credentials", async () => {
    const ws = new CommandWorkspace({ ".bazelrc": "build --bes_header=key=secret --bes_backend=grpc://me:secret@x" });
    const { stderr } = await ws.ok("info", "--announce_rc");
    expect(stderr).toContain(".bazelrc:1: build --bes_header=<redacted> --bes_backend=grpc://<redacted>@x");
    ws.write({ ".bazelrc": "build --bes_backend me:s@cret@x --bes_header key=secret --platforms=@a//:b --platforms=" });
    expect((await ws.ok("info", "--announce_rc")).stderr).toContain(
      "build --bes_backend <redacted>@x --bes_header <redacted> --platforms=@a//:b",
    );
  });

  it("helps, and refuses what it cannot do", async () => {
    const ws = new CommandWorkspace({});
    expect((await ws.ok()).stdout).toMatch(/^ {2}build +Build targets$/m);
    expect((await ws.ok("test", "--help")).stdout).toMatch(/-k, --\[no\]keep_going.*--test_summary=short/s);
    expect((await ws.ok("info", "--test_arg", "--help", "workspace")).stdout).toBe(`${ws.root}\n`);
    expect((await ws.ok("--version")).stdout).toMatch(/^buildgraph \d+\.\d+\.\d+\n$/);
    expect((await ws.exits(2, ["bulid"])).stderr).toContain("did you mean 'build'?");
    expect((await ws.exits(2, ["-k", "build"])).stderr).toContain("startup option");
    expect((await ws.exits(2, ["build"], { directory: ".." })).stderr).toContain("within a workspace");
  });

  it("runs a Starlark file, with the files that it loads", async () => {
    const ws = new CommandWorkspace({
      "lib/a.star": 'load("b.star", "half")\nprint(half(10))\nhalf("x")',
      "lib/b.star": "def half(n):\n    return n // 2",
    });
    const { stdout, stderr } = await ws.exits(1, ["starlark", "lib/a.star"]);
    expect(stdout).toBe("5\n");
    expect(stderr).toMatch(/lib\/a.star:3:.*lib\/b.star:2:/s);
  });

  it("is quiet when its reader leaves, and not when the disk is full", async () => {
    const ws = new CommandWorkspace({ "a.star": "[print(n) for n in range(100000)]" });
    const shell = (tail: string) =>
      ws.startProgram(["bash", "-c", `set -o pipefail; "$0" starlark a.star ${tail}`, COMMAND]).outcome;
    expect(await shell("| head -1")).toEqual({ code: 0, stdout: "0\n", stderr: "" });
    expect(await shell(">/dev/full")).toMatchObject({ code: 36, stderr: expect.stringContaining("no space") });
  });
});
