import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { shellWorkspace } from "#testing/shell-rules";
import { succeeded } from "#testing/workspace";

const TARGETS = {
  tree: { kind: "directory", srcs: ["in"], cmd: "mkdir -p $OUT/empty $OUT/sub; cat in >$OUT/sub/x; echo said" },
  top: { srcs: [":tree"], cmd: "cat $SRCS/sub/x >$OUT; date +%N >>$OUT" },
};

const filesIn = (directory) =>
  readdirSync(directory, { recursive: true })
    .map((name) => join(directory, name))
    .filter((path) => statSync(path).isFile());

test("another checkout gets every action from the cache, and shares no inode with it", async () => {
  const options = { flags: { disk_cache: scratchDirectory() } };
  const [first, second] = await Promise.all([1, 2].map(() => shellWorkspace(TARGETS, { in: "a" }, options)));
  succeeded(await first.ws.build([":top"]));
  expect(succeeded(await second.ws.build([":top"])).statistics).toMatchObject({ ran: 0, cached: 2 });
  expect(second.output("top.out")).toBe(first.output("top.out"));
  expect(readdirSync(second.path("bazel-bin/tree.out"))).toEqual(["empty", "sub"]);
  expect(second.takeEvents("action-finished")[0].output).toBe("said\n");
  expect(filesIn(options.flags.disk_cache).map((path) => statSync(path).nlink)).not.toContain(2);
});

test.each([
  ["altered", (path) => writeFileSync(path, readFileSync(path).fill("?", 0, 1))],
  ["cut short", (path) => truncateSync(path, statSync(path).size >> 1)],
  ["gone", (path) => rmSync(path)],
])("entries that are %s are misses, and are repaired", async (_, damage) => {
  const disk_cache = scratchDirectory();
  const { ws, output } = await shellWorkspace(TARGETS, { in: "a" }, { flags: { disk_cache } });
  const afresh = async () => {
    await ws.clean();
    return succeeded(await ws.build([":top"])).statistics.cached;
  };
  await afresh();
  for (const part of ["blobs", "results"]) {
    for (const path of filesIn(join(disk_cache, "buildgraph", part))) damage(path);
    expect([await afresh(), await afresh()]).toEqual([0, 2]);
    expect(output("top.out")).toMatch(/^a\d{9}\n$/);
  }
});

test("no-cache and failure keep a result out", async () => {
  const disk_cache = scratchDirectory();
  const { ws } = await shellWorkspace({ own: { tags: ["no-cache"] }, bad: { cmd: "touch $OUT; false" } });
  await ws.build([":all"], { flags: { disk_cache, keep_going: true } });
  expect(filesIn(disk_cache)).toEqual([]);
});

test("the cache stays within its size, and drops the oldest", async () => {
  const flags = { disk_cache: scratchDirectory(), disk_cache_max_size: "250K" };
  const { ws, write } = await shellWorkspace({ it: { srcs: ["in"] } }, {}, { flags });
  const isCached = async (letter) => {
    write({ in: letter.repeat(100_000) });
    return succeeded(await ws.build([":it"])).statistics.cached === 1;
  };
  for (const letter of "abcde") await isCached(letter);
  expect(filesIn(flags.disk_cache).reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThan(250 * 1024);
  expect([await isCached("d"), await isCached("a")]).toEqual([true, false]);
});

test("a cache that cannot be written is a warning", async () => {
  const { ws } = await shellWorkspace({ a: {}, b: {} }, { file: "" });
  const { diagnostics } = succeeded(await ws.build([":all"], { flags: { disk_cache: "file" } }));
  expect(diagnostics).toMatchObject([{ severity: "warning", code: "disk-cache" }]);
});
