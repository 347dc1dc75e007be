// One analysis in a process of its own, so that time includes start-up and memory is this work's alone.
// Usage: node subject.js ROOT
import { formatDiagnostic, openWorkspace } from "buildgraph";

const [root] = process.argv.slice(2);

let longestStall = 0;
let lastTick = performance.now();
const ticker = setInterval(() => {
  longestStall = Math.max(longestStall, performance.now() - lastTick);
  lastTick = performance.now();
}, 1);

const ws = await openWorkspace({ root });
const { ok, diagnostics, targets } = await ws.analyze(["//..."]);
if (!ok) throw new Error(diagnostics.map(formatDiagnostic).join("\n"));
await new Promise((resolve) => setTimeout(resolve, 2));
clearInterval(ticker);
console.log(JSON.stringify({ targets: targets.length, megabytes: process.resourceUsage().maxRSS / 1024, longestStall }));
await ws.close();
