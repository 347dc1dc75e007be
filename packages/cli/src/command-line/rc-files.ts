import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { CommandError } from "../exit-code.ts";
import type { FlagReader } from "./flag-uses.ts";
import { parseRc, placeOf, type RcLine } from "./rc-syntax.ts";
import { readTextFile } from "./text-file.ts";

const SYSTEM_RC = "/etc/bazel.bazelrc";

/** The lines of every `.bazelrc` that applies, weakest first, with imports in their places. */
export function readRcFiles(startup: FlagReader, root: string | undefined): RcLine[] {
  if (startup.bool("ignore_all_rc_files")) return [];
  const { HOME, BAZELRC = "" } = process.env;
  const usual = [
    startup.bool("system_rc") && SYSTEM_RC,
    startup.bool("workspace_rc") && root && join(root, ".bazelrc"),
    startup.bool("home_rc") && HOME && join(HOME, ".bazelrc"),
  ].filter((path): path is string => typeof path === "string" && existsSync(path));
  const named = [...BAZELRC.split(",").filter(Boolean), ...startup.list("bazelrc")];
  const end = named.indexOf("/dev/null");
  const paths = [...usual, ...(end < 0 ? named : named.slice(0, end))].map((path) => resolve(path));
  // The workspace may be the home directory.
  const distinct = paths.filter((path, index) => paths.findIndex((other) => isSameFile(path, other)) === index);
  return distinct.flatMap((path) => readRc(path, root, []));
}

function isSameFile(one: string, other: string): boolean {
  return one === other || (existsSync(one) && existsSync(other) && realpathSync(one) === realpathSync(other));
}

function readRc(path: string, root: string | undefined, importers: readonly string[]): RcLine[] {
  const chain = [...importers, path];
  if (importers.some((importer) => isSameFile(importer, path)))
    throw new CommandError(`import loop in .bazelrc files: ${chain.join(" -> ")}`);
  return parseRc(readTextFile(path), path).flatMap((line) => {
    if (line.section !== "import" && line.section !== "try-import") return [line];
    const place = placeOf(line);
    const [name] = line.words;
    if (name === undefined || line.words.length > 1) throw new CommandError(`${place}: ${line.section} takes one file`);
    const imported = resolve(root === undefined ? name : name.replace(/^%workspace%/, () => root));
    if (existsSync(imported)) return readRc(imported, root, chain);
    if (line.section === "try-import") return [];
    throw new CommandError(`${place}: cannot import ${imported}: no such file`, {
      hint: "try-import passes over a missing file",
    });
  });
}
