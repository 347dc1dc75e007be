import { readdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { sha256 } from "./digest.ts";
import { metadataOf } from "./disk.ts";

/** More entries than any package has: the module has been bundled into some larger place. */
const MOST_ENTRIES = 5000;

/**
 * A `version` for a loader or rule pack, given `import.meta.url`, which changes whenever a script in that
 * module's directory or beneath it does. There is none if that cannot be told.
 */
export function codeVersion(moduleUrl: string): string | undefined {
  const stamps: string[] = [];
  let entries = 0;
  try {
    const directories = [dirname(fileURLToPath(moduleUrl))];
    for (const directory of directories) {
      for (const entry of readdirSync(directory, { withFileTypes: true })) {
        const path = `${directory}/${entry.name}`;
        if (++entries > MOST_ENTRIES) return undefined;
        if (entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith(".")) directories.push(path);
        if (!/(?<!\.d)\.[cm]?[jt]s$/.test(path)) continue;
        const stats = statSync(path);
        // This process may be running the script as it was before.
        if (stats.ctimeMs > performance.timeOrigin) return undefined;
        stamps.push(path, metadataOf(stats));
      }
    }
  } catch {
    // The module is not a file, or its package is being replaced.
    return undefined;
  }
  return sha256(stamps.join("\n"));
}
