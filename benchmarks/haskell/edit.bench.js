import { strictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { BUILDGRAPH, inScratch, isInstalled, median, timeProcess } from "../support/processes.js";
import { EDITED, libraryWorkspace, moduleText, pathOf } from "./library.js";

const EDITS = 9;

/** Each tool builds the program in a directory of its own. They take turns, so that both meet the same load. */
function measure(tools) {
  const build = () => {
    const seconds = tools.map(({ program, args, options }) => timeProcess(program, args, options).seconds);
    const [ours, theirs] = tools.map(({ output }) => timeProcess(output, []).stdout);
    strictEqual(ours, theirs, "the programs disagree");
    return { seconds, printed: ours };
  };
  const afterEdits = (change) => {
    const runs = Array.from({ length: EDITS }, (_, index) => {
      const text = moduleText(EDITED, change(index + 1));
      for (const { options } of tools) writeFileSync(join(options.cwd, pathOf(EDITED)), text);
      return build();
    });
    strictEqual(new Set(runs.map(({ printed }) => printed)).size, EDITS, "an edit had no effect");
    return tools.map((_, tool) => median(runs.map(({ seconds }) => seconds[tool])));
  };
  return [
    ["Haskell, 200 modules: clean build", build().seconds],
    ["Haskell, 200 modules: edit of one module's code", afterEdits((n) => ({ constant: 1000 + n }))],
    ["Haskell, 200 modules: edit of one module's interface", afterEdits((n) => ({ constant: 2000 + n, extra: n }))],
  ];
}

export async function run() {
  if (!isInstalled("ghc")) return [];
  const files = libraryWorkspace();
  const figures = await inScratch(files, (root) =>
    inScratch({}, (XDG_CACHE_HOME) =>
      inScratch(files, (cwd) =>
        measure([
          {
            program: process.execPath,
            args: [BUILDGRAPH, "build", "//:app"],
            options: { cwd: root, env: { XDG_CACHE_HOME } },
            output: join(root, "bazel-bin/app"),
          },
          {
            program: "ghc",
            args: ["--make", "-v0", "-isrc", "-outputdir", "out", "Main.hs", "-o", "app"],
            options: { cwd },
            output: join(cwd, "app"),
          },
        ]),
      ),
    ),
  );
  return figures.map(([name, [ours, peer]]) => ({ name, ours, peer, peerName: "ghc --make", unit: "s" }));
}
