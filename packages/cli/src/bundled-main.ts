// `npm run build` puts this in the place of main.js. It starts the command from the CommonJS bundle in
// dist/command, with the code that V8 compiled on an earlier run. That spares each start
// most of the work of compiling, and all of that of linking modules.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { types } from "node:util";
import { CodeCache } from "./code-cache.ts";
import type * as Main from "./main.ts";

const BUNDLE = fileURLToPath(new URL("command", import.meta.url));
const require = createRequire(import.meta.url);

type Chunk = (exports: object, require: (id: string) => unknown, moduleUrl: typeof urlInPackage) => void;

/** Runs the command, and gives its exit code. */
export async function main(commandLine: readonly string[]): Promise<number> {
  const cache = new CodeCache(BUNDLE);
  const chunks = new Map<string, object>();
  const load = (id: string): unknown => {
    if (!id.startsWith("./")) return loadDependency(id);
    if (!chunks.has(id)) {
      const exports = {};
      chunks.set(id, exports);
      (cache.compile(join(BUNDLE, id), ["exports", "require", "MODULE_URL"]) as Chunk)(exports, load, urlInPackage);
    }
    return chunks.get(id);
  };
  const exitCode = await (load("./main.cjs") as typeof Main).main(commandLine);
  cache.save();
  return exitCode;
}

/** One of Node's modules, or as `OWNER>NAME`, what one of our packages would get by importing `NAME`. */
function loadDependency(id: string): unknown {
  const [owner = "", name] = id.split(">");
  if (name === undefined) return require(id);
  const loaded = createRequire(require.resolve(owner))(name);
  return { ...loaded, ...(!types.isModuleNamespaceObject(loaded) && { default: loaded }), __esModule: true };
}

function urlInPackage(owner: string, path: string): string {
  return pathToFileURL(join(dirname(require.resolve(owner)), path)).href;
}
