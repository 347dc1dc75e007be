import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openWorkspace } from "buildgraph";
import fc from "fast-check";
import { expect, test } from "vitest";
import { COMMAND } from "#testing/command";
import { scratchDirectory, writeFiles } from "#testing/scratch";
import { succeeded } from "#testing/workspace";

const KILLS = 50;
const LINKS = 3;

/** A chain of actions, each of which is half written for a while. */
const FILES = {
  "MODULE.bazel": "",
  BUILD: `[genrule(
    name = "g%d" % i,
    srcs = ["o%d" % (i - 1) if i else "in"],
    outs = ["o%d" % i],
    cmd = "cat $< >>$@; sleep 0.01; echo %d >>$@" % i,
) for i in range(${LINKS})]`,
};
const expected = (text) => `${text}${Array.from({ length: LINKS }, (_, index) => `${index}\n`).join("")}`;

test(`the build after each of ${KILLS} kills is right`, async () => {
  const root = scratchDirectory({ ...FILES, in: "" });
  const environment = { PATH: process.env.PATH, XDG_CACHE_HOME: scratchDirectory() };
  const disk_cache = scratchDirectory();
  const start = (strategy) =>
    spawn(process.execPath, [COMMAND, "build", ":all", `--disk_cache=${disk_cache}`, `--spawn_strategy=${strategy}`], {
      cwd: root,
      env: environment,
      stdio: "ignore",
    });
  const began = performance.now();
  expect(await once(start("sandboxed"), "exit")).toEqual([0, null]);
  const duration = performance.now() - began;

  let killed = 0;
  const moments = fc.sample(fc.noBias(fc.integer({ min: 30, max: 100 })), { seed: 9, numRuns: 4 * KILLS });
  for (const [round, percent] of moments.entries()) {
    // Texts come round again, so that entries which a kill may have damaged are read back from the cache.
    const text = `text ${round % 31}\n`;
    writeFiles(root, { in: text });
    const child = start(round % 2 ? "local" : "sandboxed");
    const timer = setTimeout(() => child.kill("SIGKILL"), (duration * percent) / 100 / (1 + (round - killed) / 10));
    const [, signal] = await once(child, "exit");
    clearTimeout(timer);
    const ws = await openWorkspace({ root, environment, flags: { disk_cache } });
    succeeded(await ws.build([":all"]).finally(() => ws.close()));
    expect(readFileSync(join(root, `bazel-bin/o${LINKS - 1}`), "utf8")).toBe(expected(text));
    if (signal && ++killed === KILLS) break;
  }
  expect(killed).toBe(KILLS);
});

const SMALL_DISK = ["--dev-bind", "/", "/", "--size", String(2 ** 20), "--tmpfs"];

test.runIf(spawnSync("bwrap", [...SMALL_DISK, "/tmp", "true"]).status === 0)(
  "a full disk is an error, and the build after it is right",
  () => {
    const root = scratchDirectory(FILES);
    const disk = scratchDirectory();
    const script = `
      build() { "$0" "$1" build :all --disk_cache=$XDG_CACHE_HOME/disk; }
      for spare in 0 8 24 48; do
        echo "with $spare" >in
        cat /dev/zero >$XDG_CACHE_HOME/filler 2>/dev/null
        truncate -s -\${spare}K $XDG_CACHE_HOME/filler
        build "$1"; echo "exit $?" >&2
        rm $XDG_CACHE_HOME/filler
        build "$1" 2>/dev/null && cat bazel-bin/o${LINKS - 1}
      done`;
    const { stdout, stderr } = spawnSync(
      "bwrap",
      [...SMALL_DISK, disk, "bash", "-c", script, process.execPath, COMMAND],
      {
        cwd: root,
        env: { PATH: process.env.PATH, XDG_CACHE_HOME: disk },
        encoding: "utf8",
      },
    );
    expect(stderr).toMatch(/no space left/i);
    expect(stderr).not.toMatch(/FATAL|\n\s+at /);
    expect(stdout).toBe([0, 8, 24, 48].map((spare) => expected(`with ${spare}\n`)).join(""));
  },
);
