// One measurement in a process of its own, so that time includes start-up and memory is this work's alone.
// Usage: node --expose-gc subject.js cold|comment|rounds ROOT
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { formatDiagnostic, openWorkspace } from "buildgraph";
import { median } from "../support/processes.js";
import { EDITED_BUILD_FILE } from "./workspace.js";

const [mode, root] = process.argv.slice(2);
const ws = await openWorkspace({ root });

function checked(result) {
  if (!result.ok) throw new Error(result.diagnostics.map(formatDiagnostic).join("\n"));
  return result;
}

function prepend(name, line) {
  writeFileSync(join(root, name), `${line}\n${readFileSync(join(root, name), "utf8")}`);
}

const MODES = {
  async cold() {
    let longestStall = 0;
    let lastTick = performance.now();
    const ticker = setInterval(() => {
      longestStall = Math.max(longestStall, performance.now() - lastTick);
      lastTick = performance.now();
    }, 1);
    const { targets } = checked(await ws.analyze(["//..."]));
    await sleep(2);
    clearInterval(ticker);
    return { targets: targets.length, megabytes: process.resourceUsage().maxRSS / 1024, longestStall };
  },

  async comment() {
    await ws.watch().next();
    checked(await ws.analyze(["//..."]));
    const times = [];
    for (let round = 0; round < 9; round++) {
      await sleep(200);
      prepend(EDITED_BUILD_FILE, `# ${round}`);
      const start = performance.now();
      const loaded = [];
      checked(await ws.analyze(["//..."], { onEvent: ({ type }) => loaded.push(type) }));
      times.push(performance.now() - start);
      if (!loaded.includes("package-loaded")) throw new Error("the edit went unseen");
    }
    return { milliseconds: median(times) };
  },

  /** Each round edits a source, a BUILD file and a `.bzl` file. */
  async rounds() {
    const heaps = [];
    for (let round = 1; round <= 1000; round++) {
      writeFileSync(join(root, "in.txt"), `${round}`);
      writeFileSync(join(root, "defs.bzl"), `${readFileSync(join(root, "template.bzl"), "utf8")}\nWORD = "${round}"\n`);
      writeFileSync(join(root, "BUILD"), `${readFileSync(join(root, "template.BUILD"), "utf8")}\n# ${round}\n`);
      if (checked(await ws.build(["//..."])).statistics.ran === 0) throw new Error("the edit went unseen");
      if (round % 100 !== 0) continue;
      globalThis.gc();
      heaps.push(process.memoryUsage().heapUsed / 2 ** 20);
    }
    return { heaps };
  },
};

console.log(JSON.stringify(await MODES[mode]()));
await ws.close();
