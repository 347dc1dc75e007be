import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** A directory that lasts as long as the test. */
export function scratchDirectory(files = {}) {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "buildgraph-test-")));
  onTestFinished(() => {
    execFileSync("chmod", ["-R", "u+w", directory]);
    rmSync(directory, { recursive: true, force: true });
  });
  writeFiles(directory, files);
  return directory;
}

/** Writes files by relative path. One that starts with `#!` is executable. */
export function writeFiles(directory, files) {
  for (const [name, text] of Object.entries(files)) {
    const path = join(directory, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: String(text).startsWith("#!") ? 0o755 : 0o644 });
  }
}
