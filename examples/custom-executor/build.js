// Plugs in an executor that runs each action in a directory of copies, as one for a container or another machine would.
import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { formatDiagnostic, leavesOf } from "@buildgraph/core";
import { openWorkspace } from "buildgraph";

function copyInputs(spawn, executionRoot, directory) {
  for (const { path, state, origin = path } of spawn.inputs.toArray().flatMap(leavesOf)) {
    const destination = join(directory, path);
    mkdirSync(state.type === "directory" ? destination : dirname(destination), { recursive: true });
    if (state.type === "file") cpSync(join(executionRoot, origin), destination, { dereference: true });
    if (state.type === "symlink") symlinkSync(state.target, destination);
  }
  for (const { path, kind } of spawn.outputs) {
    mkdirSync(join(directory, kind === "directory" ? path : dirname(path)), { recursive: true });
  }
}

function run({ argv: [program, ...args], env, timeoutSeconds = 0 }, cwd, { logFile, signal }) {
  return new Promise((resolve) => {
    execFile(program, args, { cwd, env, signal, timeout: timeoutSeconds * 1000 }, (error, stdout, stderr) => {
      writeFileSync(logFile, stdout + stderr);
      resolve({ exitCode: error ? Number(error.code) || 1 : 0, timedOut: error?.killed });
    });
  });
}

/** @type {import("@buildgraph/core").Executor} */
const copying = {
  async execute(spawn, context) {
    const directory = mkdtempSync(join(tmpdir(), "copying-"));
    try {
      await context.fetchInputs();
      copyInputs(spawn, context.executionRoot, directory);
      const exit = await run(spawn, directory, context);
      context.signal.throwIfAborted();
      for (const { path } of spawn.outputs.filter(({ path }) => existsSync(join(directory, path)))) {
        cpSync(join(directory, path), join(context.executionRoot, path), { recursive: true, verbatimSymlinks: true });
      }
      return { ...exit, runner: "copying" };
    } finally {
      rmSync(directory, { recursive: true, force: true });
    }
  },
};

const ws = await openWorkspace({ root: import.meta.dirname, executor: copying });
const { ok, diagnostics, targets } = await ws.build(["//:shout"], {
  onEvent: (event) => event.type === "action-finished" && console.log(`${event.runner}: ${event.action.label}`),
});
await ws.close();

for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
if (ok) console.log(readFileSync(join(ws.root, targets[0].outputs[0]), "utf8").trim());
process.exitCode = ok ? 0 : 1;
