import { spawnSync } from "node:child_process";
import { ROOT } from "./packages.js";

/** Runs a program and gives its standard output. If it fails, so does the script, showing all that it wrote. */
export function run([program, ...args], options = {}) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd: ROOT, encoding: "utf8", ...options });
  if (status === 0) return stdout;
  console.error(`${[program, ...args].join(" ")} failed\n${error?.message ?? stdout + stderr}`);
  process.exit(1);
}

/** Runs the pnpm of package.json. */
export function pnpm(...args) {
  return run(["npm", "run", "--silent", "pnpm", "--", ...args]);
}
