import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The `buildgraph` command of this checkout. */
export const BUILDGRAPH = fileURLToPath(new URL("../../packages/cli/bin/buildgraph.js", import.meta.url));

export function isInstalled(program) {
  return spawnSync("sh", ["-c", 'command -v "$0"', program]).status === 0;
}

/** Runs a program to its end, and returns its output and the seconds it took. Throws if it fails. */
export function timeProcess(program, args, { cwd, env = {} } = {}) {
  // Reading extra certificates triples Node's start-up.
  const { NODE_EXTRA_CA_CERTS: _, ...inherited } = process.env;
  const start = performance.now();
  const result = spawnSync(program, args, { cwd, env: { ...inherited, ...env }, encoding: "utf8", maxBuffer: 2 ** 30 });
  const seconds = (performance.now() - start) / 1000;
  if (result.status !== 0) {
    throw new Error(`${program} ${args.join(" ")} failed: ${result.error?.message ?? result.stderr.slice(-2000)}`);
  }
  return { seconds, stdout: result.stdout, stderr: result.stderr };
}

export function median(values) {
  return values.toSorted((left, right) => left - right)[values.length >> 1];
}

/** Runs `work` with a new directory that holds `files`, and removes the directory afterwards. */
export async function inScratch(files, work) {
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "buildgraph-bench-")));
  try {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(directory, name)), { recursive: true });
      writeFileSync(join(directory, name), text);
    }
    return await work(directory);
  } finally {
    spawnSync("chmod", ["-R", "u+w", directory]);
    rmSync(directory, { recursive: true, force: true });
  }
}
