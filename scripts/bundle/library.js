import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { rolldown } from "rolldown";
import { INPUT, isDependency, OUTPUT, placeOf, usesModuleUrl } from "./options.js";

/** Keeps `import.meta.url` meaning the module's own place in `dist`, and keeps the scripts found from there. */
const moduleUrls = {
  name: "module-urls",
  transform(code, id) {
    if (!usesModuleUrl(code, id)) return null;
    for (const [, path] of code.matchAll(/new URL\("([^"]+)\.js", import\.meta\.url\)/g)) {
      const script = resolve(dirname(id), `${path}.ts`);
      // An index is an entry already.
      if (existsSync(script) && !script.endsWith("/index.ts"))
        this.emitFile({ type: "chunk", id: script, fileName: placeOf(script).path });
    }
    return code.replaceAll("import.meta.url", `MODULE_URL(${JSON.stringify(placeOf(id).path)})`);
  },
  renderChunk: (code, { fileName }) =>
    code.replaceAll(
      /MODULE_URL\("([^"]+)"\)/g,
      (_, path) => `new URL("./${relative(dirname(fileName), path)}", import.meta.url).href`,
    ),
};

/** Importing one of Node's modules wakes all its lazy parts: streams for `fs`, Web Crypto for `crypto`. */
const lazyBuiltins = {
  name: "lazy-builtins",
  renderChunk: (code) =>
    code.replaceAll(
      /^import \{([^}]+)\} from ("node:[^"]+");$/gm,
      (_, names, module) => `const {${names.replaceAll(" as ", ": ")}} = process.getBuiltinModule(${module});`,
    ),
};

/** The files of one package as ES modules: its entries, and a chunk for each part that is loaded on demand. */
export async function bundleLibrary({ directory, entries, manifest }) {
  const source = (name) => join(directory, "src", `${name}.ts`);
  const input = Object.fromEntries(entries.map(({ module }) => [module, source(module)]));
  if (manifest.bin) input.main = source("bundled-main");
  const build = await rolldown({
    ...INPUT,
    input,
    cwd: directory,
    external: isDependency,
    plugins: [moduleUrls, lazyBuiltins],
  });
  // Each file costs milliseconds to find and link, so a package with one entry has all that it starts with in one.
  const codeSplitting =
    entries.length === 1 && !manifest.bin ? { groups: [{ name: "start", tags: ["$initial"] }] } : true;
  return (await build.generate({ ...OUTPUT, codeSplitting, chunkFileNames: "chunks/[name].js" })).output;
}
