import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { openWorkspace } from "buildgraph";
import { expect, test } from "vitest";
import { copyExample, runScript, scratchExamples } from "#testing/examples";
import { needs } from "#testing/needs";
import { scratchWorkspace, succeeded } from "#testing/workspace";

test("the demo builds and runs the program", async () => {
  expect((await runScript(scratchExamples(), "demo.js")).stdout).toMatch(
    /Compiling main\/hello-world\.cc.*Hello, buildgraph!\n$/s,
  );
});

test("the script of the C++ example builds it", async () => {
  const root = join(scratchExamples(), "hello");
  expect((await runScript(root, "build.js")).stderr).toBe("");
  expect(execFileSync(join(root, "bazel-bin/main/hello-world"), { encoding: "utf8" })).toBe("Hello, world!\n");
});

test.runIf(needs("gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"))("the cross compiler builds for Arm", async () => {
  expect((await runScript(scratchExamples(), "cross-compiler/build.js")).stdout).toContain("AArch64");
});

test("core alone runs a build", async () => {
  expect((await runScript(scratchExamples(), "core-alone/build.js")).stdout).toBe("11 words\n");
});

test("editing one source reruns its compile and the link, and loads and analyses nothing", async () => {
  const { ws, root, write } = await scratchWorkspace({}, { open: openWorkspace });
  copyExample("hello", root);
  const build = async () => {
    const events = [];
    const { targets } = succeeded(
      await ws.build(["//main:hello-world"], {
        flags: { stored_graph: false },
        onEvent: (event) => events.push(event),
      }),
    );
    return {
      derived: events.filter(({ type }) => type === "package-loaded" || type === "target-analyzed").length,
      spawned: events
        .filter(({ type, command }) => type === "action-started" && command)
        .map(({ action }) => action.description),
      printed: execFileSync(targets[0].run.executable, { encoding: "utf8" }),
    };
  };
  expect((await build()).derived).toBeGreaterThan(0);
  write({ "main/hello-world.cc": '#include <cstdio>\nint main() { std::puts("edited"); }\n' });
  expect(await build()).toEqual({
    derived: 0,
    spawned: ["Compiling main/hello-world.cc", "Linking main/hello-world"],
    printed: "edited\n",
  });
  expect((await build()).spawned).toEqual([]);
});
