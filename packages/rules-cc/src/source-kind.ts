import type { Artifact } from "@buildgraph/core";

/** `assembly` is not preprocessed, and `cpp-assembly` is. */
export type Language = "c" | "c++" | "assembly" | "cpp-assembly";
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

/** What the rules do with a file of this name, if anything. */
export function kindOf(file: Artifact): SourceKind | undefined {
  return KINDS.get(file.extension) ?? (/\.so(\.\d\w*)+$/.test(file.path) ? "shared" : undefined);
}
