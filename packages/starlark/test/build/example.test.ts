import { execFileSync } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";

const EXAMPLES = join(import.meta.dirname, "../../../../examples");

test("the mixed-providers example runs as written", () => {
  const root = scratchDirectory();
  for (const name of ["BUILD", "MODULE.bazel", "defs.bzl", "build.js"])
    cpSync(join(EXAMPLES, "mixed-providers", name), join(root, "ws", name));
  cpSync(join(EXAMPLES, "package.json"), join(root, "package.json"));
  symlinkSync(join(EXAMPLES, "node_modules"), join(root, "node_modules"));
  const env = { ...process.env, XDG_CACHE_HOME: scratchDirectory() };
  expect(execFileSync(process.execPath, [join(root, "ws/build.js")], { env, encoding: "utf8" })).toBe(
    "Providers cross\nin both directions\n-- poem, after 2 lines\n",
  );
});
