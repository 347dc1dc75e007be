import { isBuiltin } from "node:module";
import { isAbsolute, join, relative } from "node:path";
import { PACKAGES } from "../packages.js";

/** Dependencies that every start needs, and that Node would load as CommonJS, which costs it far more. */
const INLINED = new Set(["immutable"]);

export const INPUT = { platform: "node", resolve: { mainFields: ["module", "main"] } };
export const OUTPUT = { keepNames: true, comments: { legal: true, annotation: false, jsdoc: false } };

/** Whether an import names a package that is loaded from where it is installed. */
export function isDependency(id) {
  return !id.startsWith(".") && !isAbsolute(id) && !isBuiltin(id) && !INLINED.has(id);
}

/** The package that a source file belongs to, and the path in `dist` that tsc gives it. */
export function placeOf(file) {
  const { directory, manifest } = PACKAGES.find((each) => file.startsWith(join(each.directory, "src/")));
  return { owner: manifest.name, path: relative(join(directory, "src"), file).replace(/\.ts$/, ".js") };
}

/** Whether this is a source of ours that finds files from its own place. */
export function usesModuleUrl(code, file) {
  return file.endsWith(".ts") && code.includes("import.meta.url");
}
