// Replaces the modules that tsc wrote with a few files for each package. Node spends longer finding and
// linking hundreds of small modules than a build with nothing to do spends on its work.
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PACKAGES } from "../packages.js";
import { bundleCommand } from "./command.js";
import { bundleLibrary } from "./library.js";

function replaceModules(directory, files) {
  const dist = join(directory, "dist");
  // Without its record, the next `tsc --build` writes every module again, so that no bundle is used once it is stale.
  rmSync(join(directory, "tsconfig.tsbuildinfo"), { force: true });
  for (const name of readdirSync(dist, { recursive: true })) {
    const isOrphan = name.endsWith(".d.ts") && !existsSync(join(directory, "src", name.replace(/\.d\.ts$/, ".ts")));
    if (/\.c?js$/.test(name) || isOrphan) rmSync(join(dist, name));
  }
  for (const { fileName, code } of files) {
    mkdirSync(dirname(join(dist, fileName)), { recursive: true });
    writeFileSync(join(dist, fileName), code);
  }
}

for (const each of PACKAGES) {
  const command = each.manifest.bin ? await bundleCommand(each) : [];
  replaceModules(each.directory, [...(await bundleLibrary(each)), ...command]);
}
