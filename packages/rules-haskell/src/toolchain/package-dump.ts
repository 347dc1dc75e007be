/** A package that comes with the compiler. */
export interface InstalledPackage {
  readonly id: string;
  readonly name: string;
  readonly version: string;
  /** The ids of its direct dependencies. */
  readonly depends: readonly string[];
  /** Each exposed module, with the `unit:Module` that defines it. */
  readonly modules: ReadonlyMap<string, string>;
  readonly libraries: readonly string[];
  readonly libraryDirectories: readonly string[];
  readonly includeDirectories: readonly string[];
  readonly haddockInterface: string | undefined;
  readonly haddockPages: string | undefined;
}

/** Reads what `ghc-pkg dump --expand-pkgroot` prints. */
export function parsePackageDump(text: string): InstalledPackage[] {
  return text.split(/^---$/m).flatMap((record) => {
    const fields = new Map(
      [...record.matchAll(/^([\w-]+):(.*(?:\n[ \t].*)*)/gm)].map(([, name, value]) => [name, value]),
    );
    const words = (name: string): string[] =>
      (fields.get(name)?.match(/"[^"]*"|[^\s,]+/g) ?? []).map((word) => word.replace(/^"|"$/g, ""));
    const [[id], [name], [version = ""]] = [words("id"), words("name"), words("version")];
    if (id === undefined || name === undefined) return [];
    const exposed = (fields.get("exposed-modules") ?? "").matchAll(/([^\s,]+)(?:\s+from\s+([^\s,]+))?/g);
    return {
      id,
      name,
      version,
      depends: words("depends"),
      modules: new Map([...exposed].map(([, module = "", origin]) => [module, origin ?? `${id}:${module}`])),
      libraries: words("hs-libraries"),
      libraryDirectories: [...words("dynamic-library-dirs"), ...words("library-dirs")],
      includeDirectories: words("include-dirs"),
      haddockInterface: words("haddock-interfaces")[0],
      haddockPages: words("haddock-html")[0],
    };
  });
}
