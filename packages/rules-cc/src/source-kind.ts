import type { Artifact } from "@buildgraph/core";

/** `assembly` is not preprocessed, and `cpp-assembly` is. */
export const LANGUAGES = ["c", "c++", "assembly", "cpp-assembly"] as const;
export type Language = (typeof LANGUAGES)[number];
export type SourceKind = Language | "header" | "object" | "archive" | "shared";

const EXTENSIONS: Readonly<Record<SourceKind, string>> = {
  c: "c",
  "c++": "cc cpp cxx c++ C",
  assembly: "s asm",
  "cpp-assembly": "S",
  header: "h hh hpp hxx h++ H inc inl ipp tcc tlh tli",
  object: "o",
  archive: "a lo",
  shared: "so dylib",
};

const KINDS = new Map(
  Object.entries(EXTENSIONS).flatMap(([kind, list]) =>
    list.split(" ").map((extension) => [extension, kind as SourceKind]),
  ),
);

/** The extensions of a language's sources, between spaces. */
export function extensionsOf(language: Language): string {
  return EXTENSIONS[language];
}

/** Whether a file is a source, or a generated directory that may hold some. */
export function isCompiled(file: Artifact): boolean {
  return file.kind === "directory" || LANGUAGES.includes(kindOf(file) as Language);
}

/** What the rules do with a file of this name, if anything. Whatever a generated directory holds may be included. */
export function kindOf(file: Artifact): SourceKind | undefined {
  if (file.kind === "directory") return "header";
  return KINDS.get(file.extension) ?? (/\.so(\.\d\w*)+$/.test(file.path) ? "shared" : undefined);
}
