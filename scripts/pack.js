// Writes a tarball of each package to dist/. pnpm turns the `workspace:` ranges into versions.
import { rmSync } from "node:fs";
import { join, relative } from "node:path";
import { PACKAGES, ROOT } from "./packages.js";
import { pnpm } from "./run.js";

rmSync(join(ROOT, "dist"), { recursive: true, force: true });
pnpm("--filter=./packages/*", "pack", "--pack-destination", join(ROOT, "dist"));
for (const { tarball } of PACKAGES) console.log(relative(ROOT, tarball));
