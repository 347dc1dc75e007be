import { strictEqual } from "node:assert";
import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { hasBazel, withBazel } from "../support/bazel.js";
import { BUILDGRAPH, inScratch, isInstalled, median, timeProcess } from "../support/processes.js";
import { genruleWorkspace } from "./genrules.js";

const NO_OP_RUNS = 9;

const { files, outputs } = genruleWorkspace();

/** Times a clean build and then builds with nothing to do, and sums up the outputs so that tools can be compared. */
function measure(build, outputDirectory) {
  const clean = build().seconds;
  const noOp = median(Array.from({ length: NO_OP_RUNS }, () => build().seconds));
  const digest = hash("sha256", outputs.map((path) => readFileSync(join(outputDirectory, path), "utf8")).join("\0"));
  return { clean, noOp, digest };
}

function ours(...flags) {
  return inScratch(files, (cwd) =>
    inScratch({}, (XDG_CACHE_HOME) => {
      const build = () =>
        timeProcess(process.execPath, [BUILDGRAPH, "build", "//...", ...flags], { cwd, env: { XDG_CACHE_HOME } });
      return measure(build, join(cwd, "bazel-bin"));
    }),
  );
}

function ninja() {
  return inScratch(files, (cwd) => measure(() => timeProcess("ninja", [], { cwd }), join(cwd, "ninja-out")));
}

function bazel() {
  return inScratch(files, (root) =>
    withBazel(root, (run) => {
      // Its server's start is left out of the clean build.
      run("info", "release");
      return measure(() => run("build", "//..."), join(root, "bazel-bin"));
    }),
  );
}

export async function run() {
  const sandboxed = await ours();
  const local = await ours("--spawn_strategy=local");
  const byNinja = isInstalled("ninja") ? await ninja() : undefined;
  const byBazel = hasBazel ? await bazel() : undefined;
  for (const other of [local, byNinja, byBazel]) {
    if (other) strictEqual(sandboxed.digest, other.digest, "the outputs differ");
  }
  const row = (name, ours, peer, peerName) => ({ name, ours, peer, peerName, unit: "s" });
  return [
    row("Clean build of 5,000 genrules, sandboxed", sandboxed.clean, byBazel?.clean, "Bazel"),
    row("Clean build of 5,000 genrules, unsandboxed", local.clean, byNinja?.clean, "Ninja"),
    row("No-op build in a new process, against a warm server", sandboxed.noOp, byBazel?.noOp, "Bazel"),
    row("No-op build in a new process", sandboxed.noOp, byNinja?.noOp, "Ninja"),
  ];
}
