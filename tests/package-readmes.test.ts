import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { PACKAGES } from "../scripts/packages.js";

const CPP = {
  "main/BUILD": 'cc_binary(name = "hello-world", srcs = ["main.cc"])',
  "main/main.cc": "int main() {}",
};
const FILEGROUP = { BUILD: 'filegroup(name = "files", srcs = ["BUILD"])' };
const GENRULE = { BUILD: 'genrule(name = "empty", outs = ["empty.txt"], cmd = "touch $@")' };

/** The workspace that each example runs in, and what it prints there. */
const EXAMPLES: Record<string, [files: Record<string, string>, output: RegExp]> = {
  cli: [CPP, /bin\/main\/hello-world'/],
  core: [{}, /^\[ 'libc.a', 'main.o' \]$/],
  remote: [FILEGROUP, /^true$/],
  "rules-cc": [CPP, /^true$/],
  "rules-generic": [GENRULE, /^true$/],
  "rules-haskell": [CPP, /^true$/],
  "rules-repo": [FILEGROUP, /^true Map\(0\) \{\}$/],
  starlark: [{}, /^0 1 4 9$/],
};

it.each(PACKAGES)("runs the example in the README of $folder", ({ folder, directory }) => {
  const [files, output] = EXAMPLES[folder] ?? expect.fail(`say what the example of ${folder} prints`);
  const script = /^```js\n(.*?)^```/ms.exec(readFileSync(join(directory, "README.md"), "utf8"))?.[1];
  const cwd = scratchDirectory({ ...files, "MODULE.bazel": "", ".bazelignore": "node_modules", "example.mjs": script });
  mkdirSync(join(cwd, "node_modules/@buildgraph"), { recursive: true });
  for (const each of PACKAGES) symlinkSync(each.directory, join(cwd, "node_modules", each.manifest.name));
  const env = { PATH: process.env.PATH, XDG_CACHE_HOME: scratchDirectory() };
  expect(execFileSync(process.execPath, ["example.mjs"], { cwd, env, encoding: "utf8" }).trim()).toMatch(output);
});
