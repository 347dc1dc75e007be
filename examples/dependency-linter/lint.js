// Checks rules about who may depend on whom, however indirectly. From a workspace's root: node lint.js
import { formatDiagnostic, formatLocation, openWorkspace } from "buildgraph";

const RULES = [
  { from: "//model/...", to: "//ui/...", why: "the model must work without a screen" },
  { from: "//storage/...", to: "//model/... + //ui/...", why: "storage knows nothing of what it stores" },
];

const ws = await openWorkspace({ root: "." });
for (const { from, to, why } of RULES) {
  const { ok, diagnostics, targets: path } = await ws.query(`somepath(${from}, ${to})`, { implicitDeps: false });
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
  if (path.length > 0) {
    console.error(`${formatLocation(path[0].location)}: ${why}\n  ${path.map(({ label }) => label).join(" -> ")}`);
  }
  if (!ok || path.length > 0) process.exitCode = 1;
}
if (!process.exitCode) console.log(`All ${RULES.length} rules hold.`);
await ws.close();
