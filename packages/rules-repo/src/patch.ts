import { chmodSync, existsSync, mkdirSync, readFileSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { applyPatch, parsePatch, type StructuredPatch } from "diff";
import { reasonOf, refuse } from "./failure.ts";

/** One character a byte, so that files in any encoding come through unchanged. */
const BYTES = "latin1";
/** How many lines of context may differ, as for the `patch` program. */
const FUZZ = 2;

/** Applies a unified diff, with git's renames and modes. */
export function patch(file: string, directory: string, strip: number): void {
  try {
    // `git format-patch` ends with a signature, whose first line looks like a removal.
    const text = readFileSync(file, BYTES).replace(/^-- \n[^\n]*\n*$(?![\s\S])/m, "");
    const changes = parsePatch(text).filter((change) => change.oldFileName ?? change.newFileName);
    if (changes.length === 0 && text.trim() !== "") refuse("it is not a unified diff");
    for (const change of changes) applyChange(change, realpathSync(directory), strip);
  } catch (error) {
    refuse(`cannot apply the patch ${basename(file)}: ${reasonOf(error)}`);
  }
}

function applyChange(change: StructuredPatch, root: string, strip: number): void {
  const name = change.newFileName === "/dev/null" ? change.oldFileName : change.newFileName;
  if (change.isBinary) refuse(`the change to '${name}' is binary, which is not supported`);
  const before = change.isCreate ? undefined : pathOf(change.oldFileName, root, strip);
  const after = change.isDelete ? undefined : pathOf(change.newFileName, root, strip);
  const source = [before, after].find((path) => path !== undefined && existsSync(path));
  const isNew =
    before === undefined || (change.hunks.length > 0 && change.hunks.every(({ oldLines }) => oldLines === 0));
  if (!source && !isNew)
    refuse(`there is no file '${name}' with ${strip} leading segments stripped; check the -p argument`);
  const original = source ? readFileSync(source, BYTES) : "";
  if (before === undefined && original !== "") refuse(`it creates '${name}', which exists already`);
  const exact = applyPatch(original, change);
  const result = exact === false ? applyPatch(original, change, { fuzzFactor: FUZZ }) : exact;
  if (result === false) refuse(`its changes do not match the content of '${name}'`);

  const mode = change.newMode ? Number.parseInt(change.newMode, 8) : source ? statSync(source).mode : 0o644;
  const target = change.isRename || change.isCopy ? after : after && (source ?? after);
  // Removing first also keeps a write from passing through a link.
  for (const path of [change.isCopy ? undefined : source, target]) if (path) rmSync(path, { force: true });
  if (!target) return;
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, result, BYTES);
  chmodSync(target, mode & 0o777);
}

function pathOf(name: string | undefined, root: string, strip: number): string | undefined {
  if (name === undefined || name === "/dev/null") return undefined;
  const segments = Buffer.from(name, BYTES).toString().split(/\/+/).slice(strip);
  if (segments.length === 0) refuse(`the name '${name}' has too few segments to strip ${strip}`);
  const path = resolve(root, segments.join("/"));
  let existing = dirname(path);
  while (!existsSync(existing)) existing = dirname(existing);
  return `${realpathSync(existing)}/`.startsWith(`${root}/`) ? path : refuse(`'${name}' is outside the repository`);
}
