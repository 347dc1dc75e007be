import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The top of the checkout. */
export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The published packages. An entry's `module` is its path in `src` and in `dist`, without an extension. */
export const PACKAGES = readdirSync(join(ROOT, "packages"))
  .filter((folder) => folder !== "node_modules" && !folder.startsWith("."))
  .map((folder) => {
    const directory = join(ROOT, "packages", folder);
    const manifest = JSON.parse(readFileSync(join(directory, "package.json"), "utf8"));
    const entries = Object.entries(manifest.exports).map(([subpath, target]) => ({
      specifier: manifest.name + subpath.slice(1),
      module: target.default.replace(/^\.\/dist\/|\.js$/g, ""),
    }));
    const tarball = join(ROOT, "dist", `${manifest.name.replace("@", "").replace("/", "-")}-${manifest.version}.tgz`);
    return { folder, directory, manifest, entries, tarball };
  });
