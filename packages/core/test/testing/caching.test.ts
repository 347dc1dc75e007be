import { rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { logOf, read, withTests } from "./workspace.ts";

const CHECK = { script: "echo $RANDOM$RANDOM; grep -q good verdict", data: ["verdict"] };
const open = (attributes) => withTests({ t: { ...CHECK, ...attributes } }, { files: { verdict: "good" } });

test("a pass stands, in a new process too, until something that the test sees changes", async () => {
  const { first, write, reopen } = await open();
  const log = logOf(await first());
  write({ unrelated: "" });
  const [again] = (await (await reopen()).test(["//:t"])).tests;
  expect([again.cached, again.status, logOf(again)]).toEqual([true, "passed", log]);
  write({ verdict: "still good" });
  expect((await first()).cached).toBe(false);
  for (const flags of [{ test_arg: ["x"] }, { test_env: ["A=1"] }, { test_filter: "f" }, { test_timeout: "99" }]) {
    expect([(await first(flags)).cached, (await first(flags)).cached]).toEqual([false, true]);
  }
});

test("a failure stands only under --cache_test_results=yes", async () => {
  const { first, write } = await open();
  write({ verdict: "bad" });
  await first();
  expect(await first()).toMatchObject({ cached: false, status: "failed" });
  expect(await first({ cache_test_results: "yes" })).toMatchObject({ cached: true, status: "failed" });
});

test.each([
  [{ tags: ["external"] }, {}],
  [{}, { cache_test_results: "no" }],
  [{}, { runs_per_test: ["2"] }],
])("%j with %j always runs", async (attributes, flags) => {
  const { first } = await open(attributes);
  const withCache = { ...flags, disk_cache: scratchDirectory() };
  await first(withCache);
  expect((await first(withCache)).runs.some(({ cached }) => cached)).toBe(false);
});

test("a result whose files have been disturbed does not stand", async () => {
  const { first } = await open();
  rmSync((await first()).runs[0].xml);
  const second = await first();
  writeFileSync(second.runs[0].log, "forged");
  expect([second.cached, (await first()).cached]).toEqual([false, false]);
});

test("the disk cache brings back a pass, with its files", async () => {
  const { ws, first } = await open();
  const flags = { disk_cache: scratchDirectory() };
  const log = logOf(await first(flags));
  await ws.clean();
  const again = await first(flags);
  expect([again.cached, logOf(again)]).toEqual([true, log]);
  expect(read(again.runs[0].xml)).toContain(log);
});
