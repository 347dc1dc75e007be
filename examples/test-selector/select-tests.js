// Runs only the tests that a branch can have broken. From a workspace's root: node select-tests.js [REVISION]
import { attributeOf, formatDiagnostic, openWorkspace } from "buildgraph";

const [base = "HEAD"] = process.argv.slice(2);
const ws = await openWorkspace({
  root: ".",
  onEvent(event) {
    if (event.type === "diagnostic") console.error(formatDiagnostic(event.diagnostic));
  },
});

const { ok, targets } = await ws.affected({ base }, { testsOnly: true });
const wanted = targets.filter(({ target }) => !attributeOf(target, "tags").includes("manual"));
for (const { target, cause } of wanted) console.log(`${target.label} is reached from ${cause.label} (${cause.kind})`);

if (!ok) {
  process.exitCode = 1;
} else if (wanted.length === 0) {
  console.log(`No test is affected since ${base}.`);
} else {
  const result = await ws.test(wanted.map(({ target }) => String(target.label)));
  for (const { label, status } of result.tests) console.log(`${label} ${status}`);
  process.exitCode = result.ok ? 0 : 1;
}
await ws.close();
