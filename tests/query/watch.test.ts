import { linkSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { relative } from "node:path";
import { diskFileSystem, overlayFileSystem } from "buildgraph";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";
import { bazelWorkspace, labelsOf } from "#testing/query";
import { scratchDirectory } from "#testing/scratch";
import { problemsOf, succeeded } from "#testing/workspace";

const group = (name) => `filegroup(name = "${name}", srcs = glob(["*.txt"]))\n`;
const COPY = 'genrule(name = "copy", srcs = ["in.txt"], outs = ["out"], cmd = "cp -L $< $@")';

/** A workspace in the first round of a watch. `changes` waits for the next round. */
async function watched(files, options) {
  const scratch = await bazelWorkspace(files, options);
  const watch = scratch.ws.watch();
  expect((await watch.next()).value).toEqual({ paths: [] });
  const changes = async () => (await watch.next()).value.paths.map((path) => relative(scratch.root, path));
  return { ...scratch, watch, changes };
}

describe("a watch", () => {
  test("follows a source through an atomic save and a deletion, and ignores a touch and other files", async () => {
    const { ws, write, path, changes } = await watched({ "p/BUILD": COPY, "p/in.txt": "1", "p/other": "" });
    succeeded(await ws.build(["//p:copy"]));
    for (const file of ["p/BUILD", "MODULE.bazel"]) utimesSync(path(file), 1, 1);
    write({ "p/other": "x", "p/saving": "2" });
    renameSync(path("p/saving"), path("p/in.txt"));
    expect(await changes()).toEqual(["p/in.txt"]);
    succeeded(await ws.build(["//p:copy"]));
    expect(readFileSync(path("bazel-bin/p/out"), "utf8")).toBe("2");
    write({ "p/in.txt": "2", "p/BUILD": `${COPY}\n` });
    expect(await changes()).toEqual(["p/BUILD"]);
    rmSync(path("p/in.txt"));
    expect(await changes()).toEqual(["p/in.txt"]);
    expect(problemsOf(await ws.build(["//p:copy"]))).toContain("missing input");
    write({ "p/in.txt": "3" });
    expect(await changes()).toEqual(["p/in.txt"]);
  });

  test("survives a broken BUILD file and a renamed folder", async () => {
    const { ws, write, path, changes } = await watched({ "a/b/BUILD": "(" });
    expect((await ws.query("//a/b:all")).ok).toBe(false);
    write({ "a/b/BUILD": group("one") });
    expect(await changes()).toEqual(["a/b/BUILD"]);
    succeeded(await ws.query("//a/b:all"));
    renameSync(path("a"), path("away"));
    expect(await changes()).toContain("a/b/BUILD");
    expect((await ws.query("//a/b:all")).ok).toBe(false);
    renameSync(path("away"), path("a"));
    expect(await changes()).toContain("a/b/BUILD");
    succeeded(await ws.query("//a/b:all"));
    write({ "a/b/BUILD": group("two") });
    expect(await changes()).toEqual(["a/b/BUILD"]);
  });

  test("follows the files in a source directory, and an edit made while the build runs", async () => {
    const { ws, write, changes } = await watched({
      BUILD: 'genrule(name = "list", srcs = ["tree"], outs = ["out"], cmd = "ls -RL $< >$@")',
      "tree/deep/file": "1",
    });
    const onEvent = ({ type }) => type === "action-finished" && write({ "tree/deep/file": "2" });
    await ws.build(["//:list"], { onEvent });
    expect(await changes()).toEqual(["tree"]);
    succeeded(await ws.build(["//:list"]));
    write({ "tree/deep/new": "" });
    expect(await changes()).toEqual(["tree"]);
  });

  test.for([symlinkSync, linkSync])("sees a change made under another name, by %o", async (link) => {
    const elsewhere = `${scratchDirectory({ real: group("one") })}/real`;
    const { ws, path, changes } = await watched({});
    link(elsewhere, path("BUILD"));
    succeeded(await ws.query("//:one"));
    writeFileSync(elsewhere, group("two"));
    expect(labelsOf(await ws.query("//:all"))).toEqual(["//:two"]);
    expect(await changes()).toContain("BUILD");
  });

  test("ends when it is closed or aborted, or the workspace is", async () => {
    const { ws, watch } = await watched({});
    const controller = new AbortController();
    const [aborted, last] = [ws.watch({ signal: controller.signal }), ws.watch()];
    await Promise.all([aborted.next(), last.next()]);
    for (const [each, end] of [
      [watch, () => watch.close()],
      [aborted, () => controller.abort()],
      [last, () => ws.close()],
    ]) {
      const waiting = each.next();
      await end();
      expect((await waiting).done).toBe(true);
    }
  });
});

describe("a call to a watched workspace", () => {
  test.runIf(process.platform === "linux")("looks only at what was reported", async () => {
    const disk = diskFileSystem();
    const looked = [];
    const status = (path) => {
      looked.push(path);
      return disk.status(path);
    };
    const { ws, write } = await watched(
      { "a/BUILD": group("a"), "b/BUILD": group("b") },
      { fileSystem: { ...disk, status } },
    );
    succeeded(await ws.query("//..."));
    looked.length = 0;
    write({ "a/BUILD": group("renamed") });
    expect(labelsOf(await ws.query("//..."))).toEqual(["//a:renamed", "//b:b"]);
    expect(looked.filter((path) => /\/b(\/|$)/.test(path))).toEqual([]);
  });

  test("misses no edit when the kernel's queue overflows", async () => {
    const { ws, write, path } = await watched({ "a/BUILD": group("a"), "b/BUILD": group("b") });
    succeeded(await ws.query("//..."));
    write({ "a/x": "", "a/y": "" });
    for (let n = 0; n < 20_000; n++) utimesSync(path(n % 2 ? "a/x" : "a/y"), n, n);
    write({ "b/BUILD": group("late") });
    expect(labelsOf(await ws.query("//..."))).toEqual(["//a:a", "//b:late"]);
  });

  test("agrees with a new workspace after each of many random edits", async () => {
    const { ws, write, path, reopen } = await watched({ "a/BUILD": group("a") });
    const folder = fc.constantFrom("a", "b", "a/in", "b/in", "b/in/deep");
    const edits = {
      declare: (here, _, n) => write({ [`${here}/BUILD`]: group(`t${n}`) }),
      add: (here, _, n) => write({ [`${here}/${n % 3}.txt`]: "" }),
      undeclare: (here) => rmSync(path(`${here}/BUILD`)),
      remove: (here) => rmSync(path(here), { recursive: true }),
      create: (here) => mkdirSync(path(here), { recursive: true }),
      move: (here, there) => renameSync(path(here), path(there)),
      link: (here, there) => symlinkSync(path(here), path(there)),
    };
    const step = fc.tuple(fc.constantFrom("declare", "declare", ...Object.keys(edits)), folder, folder, fc.nat(99));
    for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 3 }), { seed: 3, numRuns: 80 })) {
      for (const [name, ...args] of steps) {
        try {
          edits[name](...args);
        } catch (error) {
          // Many random edits are impossible.
          if (!error.syscall) throw error;
        }
      }
      const answer = labelsOf(await ws.query("//...:*"));
      expect(answer).toEqual(labelsOf(await (await reopen()).query("//...:*")));
    }
  });
});

describe("an editor", () => {
  test("gets diagnostics for an unsaved buffer, and a round of the watch", async () => {
    const buffers = overlayFileSystem(diskFileSystem());
    const { ws, path, changes } = await watched({ "p/BUILD": group("saved") }, { fileSystem: buffers });
    succeeded(await ws.analyze(["//..."]));
    buffers.write(path("p/BUILD"), '\nfilegroup(name = "x", src = [])');
    expect(await changes()).toEqual(["p/BUILD"]);
    const [{ code, location, hint }] = (await ws.analyze(["//..."])).diagnostics;
    expect([code, location.file, location.line]).toEqual(["unknown-attribute", path("p/BUILD"), 2]);
    expect(hint).toContain("srcs");
    buffers.delete(path("p/BUILD"));
    buffers.write(path("new/BUILD"), group("unsaved"));
    expect(labelsOf(await ws.query("//..."))).toEqual(["//new:unsaved", "//p:saved"]);
  });

  test("gets a query answered, with a new edit in it, while a build runs", async () => {
    const gate = `${scratchDirectory()}/open`;
    const cmd = `until [ -e ${gate} ]; do sleep 0.02; done; touch $@`;
    const { ws, write } = await bazelWorkspace({
      "slow/BUILD": `genrule(name = "slow", outs = ["o"], cmd = "${cmd}", local = True)`,
    });
    let build: Promise<unknown>;
    await new Promise((started) => {
      build = ws.build(["//slow"], { onEvent: ({ type }) => type === "action-started" && started() });
    });
    write({ "p/BUILD": group("p") });
    expect(labelsOf(await ws.query("//..."))).toEqual(["//p:p", "//slow:slow"]);
    writeFileSync(gate, "");
    succeeded(await build);
  });
});

describe("--watch", () => {
  test("builds again after an error, until it is interrupted", async () => {
    const workspace = new CommandWorkspace({ BUILD: "(", "in.txt": "1" });
    const running = workspace.start(["build", "--watch", "//:copy"]);
    await running.says("Watching");
    workspace.write({ BUILD: COPY });
    await running.says("bazel-bin/out");
    workspace.write({ "in.txt": "2" });
    await expect.poll(() => workspace.read("bazel-bin/out"), { timeout: 60_000 }).toBe("2");
    running.child.kill("SIGINT");
    expect((await running.outcome).code).toBe(8);
  });

  test("tests again", async () => {
    const workspace = new CommandWorkspace({
      BUILD: 'sh_test(name = "t", srcs = ["t.sh"])',
      "t.sh": "#!/bin/sh\nexit 1",
    });
    const running = workspace.start(["test", "--watch", "//:t"]);
    await running.says("FAILED");
    workspace.write({ "t.sh": "#!/bin/sh\nexit 0" });
    await running.says("PASSED");
  });

  test("restarts a program, and leaves none behind", async () => {
    const server = (name) =>
      `#!/bin/sh\necho ${name} up\nsleep 600 &\ntrap 'echo ${name} down; exit' TERM\necho ${name} ready\nwait`;
    const workspace = new CommandWorkspace({ BUILD: 'sh_binary(name = "s", srcs = ["s.sh"])', "s.sh": server("old") });
    const running = workspace.start(["run", "--watch", "//:s"]);
    await running.says("old ready");
    workspace.write({ next: server("new") });
    renameSync(`${workspace.root}/next`, `${workspace.root}/s.sh`);
    await running.says("new ready");
    running.child.kill("SIGTERM");
    // The streams close only once every process that holds them is gone.
    expect((await running.outcome).stdout).toBe("old up\nold ready\nold down\nnew up\nnew ready\nnew down\n");
  });
});
