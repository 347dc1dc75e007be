// Replaces the modules that tsc wrote with a few files for each package. Node spends longer finding and
// linking hundreds of small modules than a build with nothing to do spends on its work.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { rolldown } from "rolldown";
import { PACKAGES } from "./packages.js";

/** Dependencies that every start needs, and that Node would load as CommonJS, which costs it far more. */
const INLINED = new Set(["immutable"]);

const compiledName = (source, id) => relative(source, id).replace(/\.ts$/, ".js");

/** Keeps `import.meta.url` meaning the module's own place in `dist`, and keeps the scripts found from there. */
function moduleUrls(source) {
  return {
    name: "module-urls",
    transform(code, id) {
      if (!code.includes("import.meta.url")) return null;
      for (const [, path] of code.matchAll(/new URL\("([^"]+)\.js", import\.meta\.url\)/g)) {
        const script = resolve(dirname(id), `${path}.ts`);
        if (existsSync(script)) this.emitFile({ type: "chunk", id: script, fileName: compiledName(source, script) });
      }
      return code.replaceAll("import.meta.url", `MODULE_URL(${JSON.stringify(compiledName(source, id))})`);
    },
    renderChunk: (code, { fileName }) =>
      code.replaceAll(
        /MODULE_URL\("([^"]+)"\)/g,
        (_, name) => `new URL("./${relative(dirname(fileName), name)}", import.meta.url).href`,
      ),
  };
}

/** Importing one of Node's modules wakes all its lazy parts: streams for `fs`, Web Crypto for `crypto`. */
function lazyBuiltins() {
  const fetch = (_, names, module) =>
    `const {${names.replaceAll(" as ", ": ")}} = process.getBuiltinModule(${module});`;
  return {
    name: "lazy-builtins",
    renderChunk: (code) => code.replaceAll(/^import \{([^}]+)\} from ("node:[^"]+");$/gm, fetch),
  };
}

async function bundle({ directory, entries, manifest }) {
  const source = join(directory, "src");
  const dist = join(directory, "dist");
  const modules = [...entries.map(({ module }) => module), ...(manifest.bin ? ["main"] : [])];
  const build = await rolldown({
    input: Object.fromEntries(modules.map((name) => [name, join(source, `${name}.ts`)])),
    external: (id) => !id.startsWith(".") && !isAbsolute(id) && !INLINED.has(id),
    resolve: { mainFields: ["module", "main"] },
    platform: "node",
    cwd: directory,
    plugins: [moduleUrls(source), lazyBuiltins()],
  });
  const { output } = await build.generate({
    chunkFileNames: "chunks/[name].js",
    comments: { legal: true, annotation: false, jsdoc: false },
    keepNames: true,
  });
  // Without its record, the next `tsc --build` writes every module again, so the two kinds are never mixed.
  rmSync(join(directory, "tsconfig.tsbuildinfo"), { force: true });
  for (const name of readdirSync(dist, { recursive: true })) {
    const isOrphan = name.endsWith(".d.ts") && !existsSync(join(source, name.replace(/\.d\.ts$/, ".ts")));
    if (name.endsWith(".js") || isOrphan) rmSync(join(dist, name));
  }
  for (const { fileName, code } of output) {
    mkdirSync(dirname(join(dist, fileName)), { recursive: true });
    writeFileSync(join(dist, fileName), code);
  }
}

for (const each of PACKAGES) await bundle(each);
