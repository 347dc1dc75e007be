// Tries the packages as a user would: lints the tarballs, then installs them, and the repository itself by its git
// address, into empty projects, where a C++ example must build and run on Node 20 and 24, by import and by command.
// It needs `npm run pack` first. The install from git sees only what is committed.
import assert from "node:assert/strict";
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { PACKAGES, ROOT } from "./packages.js";
import { run } from "./run.js";

const BY_IMPORT = `
import { execFileSync } from "node:child_process";
import { formatDiagnostic, openWorkspace } from "buildgraph";

const ws = await openWorkspace({ root: "hello" });
const result = await ws.build(["//main:hello-world"]);
await ws.close();
if (!result.ok) throw new Error(result.diagnostics.map(formatDiagnostic).join("\\n"));
execFileSync(result.targets[0].run.executable, { stdio: "inherit" });
`;

const scratch = mkdtempSync(join(tmpdir(), "buildgraph-install-"));
process.on("exit", () => {
  run(["chmod", "-R", "u+w", scratch]);
  rmSync(scratch, { recursive: true });
});

function projectWith(name, specifiers) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(["npm", "install", "--no-audit", "--no-fund", ...specifiers], { cwd });
  return cwd;
}

/** The directory of a `node` of this major version, from the package that npm's `node` takes it from. */
function nodeDirectory(major) {
  const name = process.platform === "darwin" ? `node-bin-darwin-${process.arch}` : `node-linux-${process.arch}`;
  return join(projectWith(`node-${major}`, [`${name}@${major}`]), "node_modules", name, "bin");
}

function tryProject(name, specifiers, nodes) {
  const project = projectWith(name, specifiers);
  const example = join(project, "hello");
  cpSync(join(ROOT, "examples/hello"), example, { recursive: true, filter: (path) => !/\/bazel-[^/]*$/.test(path) });
  writeFileSync(join(project, "build.js"), BY_IMPORT);
  for (const node of nodes) {
    const PATH = [node, join(project, "node_modules/.bin"), process.env.PATH].join(delimiter);
    const coldly = (cwd) => ({ cwd, env: { ...process.env, PATH, XDG_CACHE_HOME: mkdtempSync(`${project}-cache-`) } });
    assert.match(run(["node", "build.js"], coldly(project)), /hello/i);
    assert.match(run(["buildgraph", "run", "//main:hello-world"], coldly(example)), /hello/i);
    console.log(`ok: from ${name}, on Node ${run(["node", "--version"], coldly(project)).trim()}`);
  }
}

for (const { manifest, tarball } of PACKAGES) {
  run(["npx", "publint", "--strict", tarball]);
  run(["npx", "attw", tarball]);
  console.log(`ok: ${manifest.name} passes publint and are-the-types-wrong`);
}
const nodes = [20, 24].map(nodeDirectory);
const tarballs = PACKAGES.map(({ tarball }) => tarball);
tryProject("tarballs", tarballs, nodes);
tryProject("git", [`git+${pathToFileURL(ROOT).href.replace(/\/$/, "")}`], nodes);
