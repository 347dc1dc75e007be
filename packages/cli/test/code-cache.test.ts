import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, it, vi } from "vitest";
import { scratchDirectory, writeFiles } from "#testing/scratch";
import { CodeCache } from "../src/code-cache.ts";

afterEach(() => vi.unstubAllEnvs());

function start(directory: string): unknown {
  const cache = new CodeCache(directory);
  const result = (cache.compile(join(directory, "a.cjs"), ["n"]) as (n: number) => unknown)(20);
  cache.save();
  return result;
}

it("reuses compiled code only while both it and its source are unchanged", () => {
  const home = scratchDirectory();
  vi.stubEnv("XDG_CACHE_HOME", home);
  const directory = scratchDirectory({ "a.cjs": "return n + 1;" });
  expect(start(directory)).toBe(21);
  const stored = join(
    home,
    readdirSync(home, { recursive: true, encoding: "utf8" }).find((name) => name.endsWith("a.cjs")) ?? "",
  );
  const { ino } = statSync(stored);
  expect([start(directory), statSync(stored).ino]).toEqual([21, ino]);

  writeFiles(directory, { "a.cjs": "return n + 2;" });
  expect(start(directory)).toBe(22);

  const damaged = readFileSync(stored).fill(0xff, 100);
  writeFileSync(stored, damaged);
  expect(start(directory)).toBe(22);
  expect(readFileSync(stored)).not.toEqual(damaged);
});

it("does without a cache that it cannot write", () => {
  const directory = scratchDirectory({ "a.cjs": "return n;" });
  vi.stubEnv("XDG_CACHE_HOME", join(directory, "a.cjs"));
  expect(start(directory)).toBe(20);
});
