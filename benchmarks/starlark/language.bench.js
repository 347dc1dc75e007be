// Runs the same files as Starlark and as Python. Each time is that of a whole process, start-up included.
import { join } from "node:path";
import { BUILDGRAPH, isInstalled, median, timeProcess } from "../support/processes.js";

const PROGRAMS = ["calls", "strings", "dicts", "comprehensions"];
const RUNS = 5;

function measure(program, args) {
  const runs = Array.from({ length: RUNS }, () => timeProcess(program, args));
  return { seconds: median(runs.map(({ seconds }) => seconds)), output: runs[0].stdout + runs[0].stderr };
}

const geometricMean = (values) => values.reduce((product, value) => product * value) ** (1 / values.length);

export async function run() {
  const hasPeer = isInstalled("python3");
  const row = (name, ours, peer) => ({ name: `Starlark: ${name}`, ours, peer, peerName: "CPython", unit: "s" });
  const rows = PROGRAMS.map((name) => {
    const file = join(import.meta.dirname, `${name}.star`);
    const ours = measure(process.execPath, [BUILDGRAPH, "starlark", file]);
    const peer = hasPeer ? measure("python3", [file]) : undefined;
    if (peer && peer.output !== ours.output) {
      throw new Error(`${name}.star printed ${ours.output.trim()}, but under CPython ${peer.output.trim()}`);
    }
    return row(name, ours.seconds, peer?.seconds);
  });
  const mean = (side) => geometricMean(rows.map((each) => each[side]));
  return [...rows, row("geometric mean", mean("ours"), hasPeer ? mean("peer") : undefined)];
}
