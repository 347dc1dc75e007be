import { chmodSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { applyPatch, type StructuredPatch } from "diff";
import { reasonOf, refuse } from "../failure.ts";
import { liesIn } from "../lies-in.ts";
import { BYTES, parseChanges } from "./parse.ts";

/** How many lines of context may differ, as for the `patch` program. */
const FUZZ = 2;
const LINK_MODE = "120000";

/** Applies a unified diff, with git's renames and modes. With `only`, the changes to other files are left out. */
export function patch(file: string, directory: string, strip: number, only?: string): void {
  try {
    const isWanted = ({ newFileName = "" }: StructuredPatch): boolean =>
      only === undefined || stripped(newFileName, strip) === only;
    const root = realpathSync(directory);
    for (const change of parseChanges(readFileSync(file)).filter(isWanted)) applyChange(change, root, strip);
  } catch (error) {
    refuse(`cannot apply the patch ${basename(file)}: ${reasonOf(error)}`);
  }
}

function applyChange(change: StructuredPatch, root: string, given: number): void {
  // The parser puts a/ and b/ before the names of a bare rename, whether or not the patch has prefixes.
  const strip = (change.isRename || change.isCopy) && change.hunks.length === 0 ? Math.max(given, 1) : given;
  const name = change.newFileName === "/dev/null" ? change.oldFileName : change.newFileName;
  if (change.isBinary) refuse(`the change to '${name}' is binary, which is not supported`);
  if (change.newMode === LINK_MODE) refuse(`'${name}' is a symbolic link, which needs patch_tool = "patch"`);
  const before = change.isCreate ? undefined : pathOf(change.oldFileName, root, strip);
  const after = change.isDelete ? undefined : pathOf(change.newFileName, root, strip);
  const source = [before, after].find((path) => path !== undefined && existsSync(path));
  const isNew =
    before === undefined || (change.hunks.length > 0 && change.hunks.every(({ oldLines }) => oldLines === 0));
  if (!source && !isNew)
    refuse(`there is no file '${name}' with ${strip} leading segments stripped; check the -p argument`);
  const original = source ? readFileSync(source, BYTES) : "";
  if (before === undefined && original !== "") refuse(`it creates '${name}', which exists already`);
  const result = changed(original, change);
  if (result === false) refuse(`its changes do not match the content of '${name}'`);
  if (after === undefined && change.hunks.length > 0 && result !== "")
    refuse(`it deletes '${name}', which has more in it`);

  const mode = change.newMode ? Number.parseInt(change.newMode, 8) : source ? statSync(source).mode : 0o644;
  const target = change.isRename || change.isCopy ? after : after && (source ?? after);
  // Removing first also keeps a write from passing through a link.
  for (const path of [change.isCopy ? undefined : source, target]) if (path) rmSync(path, { force: true });
  if (!target) return;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, result, BYTES);
  chmodSync(target, mode & 0o777);
}

/** The first of these that fits: an exact match, one that overlooks line ends, and one with fuzz. */
function changed(original: string, change: StructuredPatch): string | false {
  const bare = (line: string | undefined): string | undefined => line?.replace(/\r$/, "");
  const compareLine = (_: number, line: string, __: string, wanted: string): boolean => bare(line) === bare(wanted);
  for (const options of [{}, { compareLine }, { compareLine, fuzzFactor: FUZZ }]) {
    const result = applyPatch(original, change, options);
    if (result !== false) return result;
  }
  return false;
}

function stripped(name: string, strip: number): string {
  return name.split(/\/+/).slice(strip).join("/");
}

function pathOf(name: string | undefined, root: string, strip: number): string | undefined {
  if (name === undefined || name === "/dev/null") return undefined;
  const path = resolve(
    root,
    stripped(name, strip) || refuse(`the name '${name}' has too few segments to strip ${strip}`),
  );
  let existing = dirname(path);
  while (!existsSync(existing)) existing = dirname(existing);
  return liesIn(realpathSync(existing), root) ? path : refuse(`'${name}' is outside the repository`);
}
