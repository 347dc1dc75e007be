// npm runs this when it installs the repository from git. It does not understand `workspace:` ranges, so the root
// package declares no dependencies: it carries packages/cli, and all that this needs in packages/node_modules.
import { cpSync, existsSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { ROOT } from "./packages.js";
import { run } from "./run.js";

const TOP = join(ROOT, "packages");
const manifestOf = (directory) => JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));

/** The directories in which Node looks for a package that `directory` imports, nearest first. */
function* placesOf(name, directory) {
  for (let at = directory; at !== dirname(at); at = dirname(at))
    if (basename(at) !== "node_modules") yield join(at, "node_modules", name);
}

function copyPackage(from, to) {
  const { files } = manifestOf(from);
  // A package of ours has sources and tests beside what it publishes.
  const published = dirname(from) === TOP && ["package.json", "LICENSE", ...files];
  const filter = (path) => {
    const [first] = relative(from, path).split("/");
    return first === "" || (published ? published.includes(first) : first !== "node_modules");
  };
  cpSync(from, to, { recursive: true, filter });
}

/** Copies the dependencies as pnpm resolved them: each at the top, unless another version is in the way. */
function carryDependencies(directory) {
  const sources = new Map();
  const queue = [{ from: directory, to: TOP }];
  for (const { from, to } of queue) {
    for (const name of Object.keys(manifestOf(from).dependencies ?? {})) {
      const source = realpathSync([...placesOf(name, from)].find(existsSync));
      const visible = [...placesOf(name, to)].find((place) => sources.has(place));
      if (sources.get(visible) === source) continue;
      const place = join(visible ? to : TOP, "node_modules", name);
      sources.set(place, source);
      copyPackage(source, place);
      queue.push({ from: source, to: place });
    }
  }
}

// pnpm runs this too, on every install of a checkout, where none of it is wanted.
if (!process.env.npm_execpath?.includes("pnpm")) {
  rmSync(join(TOP, "node_modules"), { recursive: true, force: true });
  run(["npm", "run", "build"]);
  carryDependencies(join(TOP, "cli"));
}
