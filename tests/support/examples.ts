import { execFile } from "node:child_process";
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { scratchDirectory } from "./scratch.ts";

export const PROJECT = join(import.meta.dirname, "../..");

/** Copies a folder of `examples`, leaving out what building it has left there. */
export function copyExample(name, destination) {
  const filter = (path) => !/\/(bazel-[\w-]+|node_modules)$/.test(path);
  cpSync(join(PROJECT, "examples", name), destination, { recursive: true, filter });
}

/** A scratch copy of `examples`, whose scripts import the built packages as an installed project would. */
export function scratchExamples() {
  const directory = scratchDirectory();
  copyExample(".", directory);
  symlinkSync(join(PROJECT, "examples/node_modules"), join(directory, "node_modules"));
  return directory;
}

/** Runs a script in a new process with a cache of its own. Rejects if it fails. */
export function runScript(cwd, ...args) {
  return promisify(execFile)(process.execPath, args, {
    cwd,
    env: { ...process.env, XDG_CACHE_HOME: scratchDirectory() },
  });
}
