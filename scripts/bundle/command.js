import { createRequire } from "node:module";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { PACKAGES } from "../packages.js";
import { INPUT, isDependency, OUTPUT, placeOf, usesModuleUrl } from "./options.js";

const SOURCES = new Map(
  PACKAGES.flatMap(({ directory, entries }) =>
    entries.map(({ specifier, module }) => [specifier, join(directory, "src", `${module}.ts`)]),
  ),
);

/** Takes in our own packages, and leaves the rest in the forms that packages/cli/src/bundled-main.ts provides. */
const acrossPackages = {
  name: "across-packages",
  resolveId(id, importer) {
    if (SOURCES.has(id)) return SOURCES.get(id);
    if (!isDependency(id)) return null;
    // A dependency that only `import` can find should fail here, not when a user first needs it.
    createRequire(importer).resolve(id);
    return { id: `${placeOf(importer).owner}>${id}`, external: true };
  },
  transform(code, id) {
    if (!usesModuleUrl(code, id)) return null;
    const { owner, path } = placeOf(id);
    return code.replaceAll("import.meta.url", `MODULE_URL(${JSON.stringify(owner)}, ${JSON.stringify(path)})`);
  },
  // The second argument would make a dependency's default export the whole of it, which is wrong for an ES module.
  renderChunk: (code) => code.replaceAll(/(__toESM\((?:\w+|require\("[^"]+"\))), 1\)/g, "$1)"),
};

/** One character beyond ASCII would make V8 decode and hold the whole file at two bytes a character. */
const onlyAscii = {
  name: "only-ascii",
  generateBundle(_, files) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const file of Object.values(files)) file.code = file.code.replaceAll(/[\u0080-\uffff]/g, escaped);
  },
};

/** The command and all our packages as CommonJS, which is the only kind whose compiled code Node 20 can keep. */
export async function bundleCommand({ directory }) {
  const input = join(directory, "src/main.ts");
  const build = await rolldown({ ...INPUT, input, cwd: directory, plugins: [acrossPackages, onlyAscii] });
  const names = { entryFileNames: "command/[name].cjs", chunkFileNames: "command/[name].cjs" };
  return (await build.generate({ ...OUTPUT, ...names, format: "cjs", dynamicImportInCjs: false })).output;
}
