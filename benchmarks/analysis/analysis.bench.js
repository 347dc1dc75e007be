import { strictEqual } from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { hasBazel, withBazel } from "../support/bazel.js";
import { inScratch, median, timeProcess } from "../support/processes.js";
import { EDITED_BUILD_FILE, EDITED_WORKSPACE, generateWorkspace } from "./workspace.js";

function subject(mode, root) {
  return inScratch({}, (XDG_CACHE_HOME) => {
    const args = ["--expose-gc", join(import.meta.dirname, "subject.js"), mode, root];
    const { seconds, stdout } = timeProcess(process.execPath, args, { env: { XDG_CACHE_HOME } });
    return { seconds, ...JSON.parse(stdout) };
  });
}

/** The run with the median time. */
async function cold(root, runs) {
  const results = [];
  for (let run = 0; run < runs; run++) results.push(await subject("cold", root));
  return results.sort((left, right) => left.seconds - right.seconds)[runs >> 1];
}

function byBazel(root) {
  return withBazel(root, (bazel) => {
    const analyze = () => bazel("build", "--nobuild", "//...");
    // The first run unpacks Bazel and configures its C++ toolchain, which later servers find done.
    bazel("build", "--nobuild", "//g0/p0:lib0");
    bazel("shutdown");
    const { seconds, stderr } = analyze();
    const megabytes = bazel.peakMegabytes();
    const file = join(root, EDITED_BUILD_FILE);
    const comments = [1, 2, 3, 4, 5].map((round) => {
      writeFileSync(file, `# ${round}\n${readFileSync(file, "utf8")}`);
      return analyze().seconds * 1000;
    });
    return {
      seconds,
      megabytes,
      milliseconds: median(comments),
      targets: Number(/Analyzed (\d+) targets/.exec(stderr)[1]),
    };
  });
}

export async function run() {
  const [small, comment, bazel] = await inScratch(generateWorkspace(1000), async (root) => [
    await cold(root, 5),
    await subject("comment", root),
    hasBazel ? await byBazel(root) : undefined,
  ]);
  if (bazel) strictEqual(small.targets, bazel.targets);
  const large = await inScratch(generateWorkspace(10_000), (root) => cold(root, 1));
  const { heaps } = await inScratch(EDITED_WORKSPACE, (root) => subject("rounds", root));
  const beside = (name, field, unit) => ({
    name,
    ours: { ...small, milliseconds: comment.milliseconds }[field],
    peer: bazel?.[field],
    peerName: "Bazel",
    unit,
  });
  return [
    beside("Load and analyse 10,000 targets", "seconds", "s"),
    beside("Peak memory for 10,000 targets", "megabytes", "MB"),
    beside("Re-analyse them after a comment", "milliseconds", "ms"),
    { name: "Longest stall of the event loop, 10,000 targets", ours: small.longestStall, unit: "ms" },
    { name: "Load and analyse 100,000 targets", ours: large.seconds, unit: "s" },
    { name: "Peak memory for 100,000 targets", ours: large.megabytes, unit: "MB" },
    { name: "Longest stall of the event loop, 100,000 targets", ours: large.longestStall, unit: "ms" },
    { name: "Heap after 200 rounds of editing and building", ours: heaps[1], unit: "MB" },
    { name: "Heap after 1,000 rounds", ours: heaps[9], unit: "MB" },
  ];
}
