// Runs the benchmark suites, all or those named: node benchmarks/run.js [--chart FILE] [SUITE...]
import { readdirSync, writeFileSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { timeProcess } from "./support/processes.js";
import { chartOf, tableOf } from "./support/report.js";

const { values, positionals } = parseArgs({ options: { chart: { type: "string" } }, allowPositionals: true });
const suites = readdirSync(import.meta.dirname, { recursive: true })
  .filter((path) => /^[\w-]+\/[\w-]+\.bench\.js$/.test(path))
  .filter((path) => positionals.length === 0 || positionals.some((name) => path.includes(name)))
  .sort();

// A process for each suite, so that none inherits another's heap or compiled code.
const RUN_SUITE = "console.log(JSON.stringify(await (await import(process.argv[1])).run()))";
const rows = suites.flatMap((suite) => {
  console.error(`running ${suite}`);
  const url = new URL(suite, import.meta.url).href;
  const { stdout } = timeProcess(process.execPath, ["--input-type=module", "--eval", RUN_SUITE, url]);
  return JSON.parse(stdout.trim().split("\n").at(-1));
});

console.log(`${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`);
console.log(tableOf(rows));
if (values.chart) writeFileSync(values.chart, chartOf(rows));
