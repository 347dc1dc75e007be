// Builds the C++ workspace in hello/ through the library, and runs the program.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { formatDiagnostic, openWorkspace } from "buildgraph";

const ws = await openWorkspace({
  root: join(import.meta.dirname, "hello"),
  onEvent(event) {
    if (event.type === "action-started") console.log(event.action.description);
    if (event.type === "diagnostic") console.error(formatDiagnostic(event.diagnostic));
  },
});
const { ok, targets, statistics } = await ws.build(["//main:hello-world"]);
await ws.close();
if (!ok) process.exit(1);

console.log(`${statistics.ran} actions ran, ${statistics.upToDate} were up to date`);
const { executable, workingDirectory } = targets[0].run;
process.exitCode = spawnSync(executable, ["buildgraph"], { cwd: workingDirectory, stdio: "inherit" }).status ?? 1;
