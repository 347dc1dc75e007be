import { type Artifact, BuildError, type Label } from "@buildgraph/core";

const MODULE_PART = /^\p{Lu}[\p{L}\p{N}_']*$/u;
const ESCAPES: Readonly<Record<string, string>> = { Z: "ZZ", _: "ZU", "/": "ZS" };

export function isModuleName(name: string): boolean {
  return name.split(".").every((part) => MODULE_PART.test(part));
}

/**
 * The module that a file holds, going by its path: the longest ending that can be a module's name. It is empty
 * if even the file's own name cannot.
 */
export function moduleNameOf(file: Artifact, { packageId }: Label, stripPrefix: string): string {
  const within = (path: string, directory: string): string =>
    directory !== "" && path.startsWith(`${directory}/`) ? path.slice(directory.length + 1) : path;
  const prefix = stripPrefix.replace(/^(\.?\/)+|\/+$/g, "");
  const path = stripPrefix.startsWith("/")
    ? within(file.shortPath.replace(/^\.\.\/[^/]+\//, ""), prefix)
    : within(within(file.rootRelativePath, packageId.execPath), prefix);
  const parts = path.replace(/\.[^./]*$/, "").split(/[/.]/);
  return parts.slice(parts.findLastIndex((part) => !MODULE_PART.test(part)) + 1).join(".");
}

/** The id of a target's package, spelt as in rules_haskell, since code can see it. */
export function unitIdOf({ packageId, name }: Label): string {
  return `${packageId.execPath}/${name.replaceAll("_", "-")}`.replace(
    /[^A-Ya-z0-9-]/gu,
    (character) => ESCAPES[character] ?? `z${character.codePointAt(0)?.toString(16)}U`,
  );
}

/** The nearest name that Cabal allows a package: words with a letter in each, joined by hyphens. */
export function packageNameOf(name: string): string {
  const words = name.match(/[A-Za-z0-9]+/g) ?? ["unnamed"];
  return words.map((word) => (/^\d+$/.test(word) ? `z${word}` : word)).join("-");
}

export function checkVersion(version: string): string {
  if (/^(\d+(\.\d+)*)?$/.test(version)) return version;
  throw new BuildError("invalid-attribute", `the version '${version}' must be numbers joined by dots`);
}

/** A path in the directory that holds a target's intermediate files. */
export function privatePath({ name }: Label, path: string): string {
  return `_haskell/${name}/${path}`;
}
