/** Turns git's working tree into plain files. */
import { cpSync, existsSync, readdirSync, readlinkSync, realpathSync, rmSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { refuse } from "../failure.ts";
import { liesIn } from "../lies-in.ts";

/** The directory of `checkout` that `prefix` names, made fit to be moved out of it. */
export function detachedTree(checkout: string, prefix: string): string {
  const root = realpathSync(checkout);
  const links = tidy(root);
  const wanted = join(root, prefix);
  const top = existsSync(wanted) && statSync(wanted).isDirectory() ? realpathSync(wanted) : "";
  if (!liesIn(top, root)) refuse(`the strip_prefix '${prefix}' is not a directory of the checkout`);
  // What lies outside the prefix is about to go, so a link that passes through there becomes a copy.
  for (const link of links.filter((each) => liesIn(each, top) && existsSync(each))) {
    const climbsOut = join(relative(top, dirname(link)), readlinkSync(link)).startsWith("../");
    const target = realpathSync(link);
    if (!climbsOut || !liesIn(target, root) || liesIn(link, target)) continue;
    rmSync(link);
    cpSync(target, link, { recursive: true, verbatimSymlinks: true });
  }
  return top;
}

/** Removes git's own files, those of submodules too, and gives the symbolic links. */
function tidy(directory: string): string[] {
  rmSync(`${directory}/.git`, { recursive: true, force: true });
  return readdirSync(directory, { withFileTypes: true }).flatMap((entry) => {
    const path = `${directory}/${entry.name}`;
    if (entry.isDirectory()) return tidy(path);
    return entry.isSymbolicLink() ? [path] : [];
  });
}
