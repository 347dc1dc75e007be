// Runs Biome on the files that git does not ignore. Left to walk the tree, Biome warns of each dangling link, ignored
// or not, and building an example leaves such links.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./packages.js";
import { run } from "./run.js";

const listed = existsSync(join(ROOT, ".git"))
  ? run(["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]).split("\0")
  : ["."];
const files = listed.filter((file) => file !== "" && existsSync(join(ROOT, file)));
const args = ["check", "--error-on-warnings", "--files-ignore-unknown=true", ...process.argv.slice(2), ...files];
const biome = join(ROOT, "node_modules/.bin/biome");
const { status, error } = spawnSync(biome, args, { cwd: ROOT, stdio: "inherit" });
if (error) console.error(`cannot run Biome (${error.message}); run: npm run setup`);
process.exitCode = status ?? 1;
