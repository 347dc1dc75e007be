import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { BuildError, leavesOf } from "@buildgraph/core";
import { expect, test } from "vitest";
import { shellWorkspace } from "#testing/shell-rules";
import { succeeded } from "#testing/workspace";

const CHAIN = { low: { srcs: ["in"] }, top: { srcs: [":low", "tail"] } };

/** Runs spawns locally, and then pretends that their outputs are only in `store`. */
function deferringTo(store) {
  const open = ({ next }) => ({
    async execute(spawn, context) {
      const result = await next.execute(spawn, context);
      const deferred = await context.shareableOutputs();
      for (const { path, state } of deferred) store.set(state.digest, readFileSync(`${context.executionRoot}/${path}`));
      return { ...result, deferred };
    },
    async download(files) {
      for (const { destination, state } of files) {
        if (!store.has(state.digest)) throw new BuildError("evicted", "no such blob");
        writeFileSync(destination, store.get(state.digest));
      }
    },
  });
  return { name: "deferring", open };
}

test("an embedder's executor gets spawns as data", async () => {
  const spawns = [];
  const executor = {
    async execute(spawn, { executionRoot }) {
      spawns.push(spawn);
      writeFileSync(`${executionRoot}/${spawn.outputs[0].path}`, spawn.label);
      return { exitCode: 0, runner: "mine" };
    },
  };
  const { ws, output } = await shellWorkspace(CHAIN, { in: "abc", tail: "" }, { executor });
  expect(succeeded(await ws.build([":top"])).statistics.runners).toEqual({ mine: 2 });
  expect(output("top.out")).toBe("//:top");
  expect(spawns[0].inputs.toArray().flatMap(leavesOf)).toMatchObject([
    { path: "in", state: { size: 3, executable: false } },
  ]);
});

test("an executor's bug rejects the build, and the workspace stays usable", async () => {
  let isBroken = true;
  const execute = (next) => (spawn, context) =>
    isBroken ? Promise.reject(new TypeError("oops")) : next.execute(spawn, context);
  const executorPlugins = [{ name: "broken", open: ({ next }) => ({ execute: execute(next) }) }];
  const { ws } = await shellWorkspace(CHAIN, { in: "", tail: "" }, { executorPlugins });
  await expect(ws.build([":top"])).rejects.toThrow("oops");
  isBroken = false;
  succeeded(await ws.build([":top"]));
});

test("deferred outputs are fetched when needed, and made again when lost", async () => {
  const store = new Map();
  const { ws, write, output, path, ran } = await shellWorkspace(
    CHAIN,
    { in: "a", tail: "b" },
    { executorPlugins: [deferringTo(store)] },
  );
  succeeded(await ws.build([":top"]));
  expect(output("top.out")).toBe("ab");
  ran();

  rmSync(path("bazel-bin/low.out"));
  succeeded(await ws.build([":top"]));
  expect([ran(), existsSync(path("bazel-bin/low.out"))]).toEqual([[], false]);

  store.clear();
  write({ tail: "c" });
  expect(succeeded(await ws.build([":top"])).diagnostics).toMatchObject([{ code: "lost-output" }]);
  expect(ran()).toEqual(["top", "low", "top"]);
  expect(output("top.out")).toBe("ac");
});
