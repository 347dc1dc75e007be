import { asBuildError } from "../diagnostic/diagnostic.ts";
import { joinPath, type Label, type LabelContext, PackageId } from "./label.ts";
import { RepositoryMapping } from "./repository-mapping.ts";
import { splitRepository } from "./syntax.ts";

/** A set of targets, as written on a command line. */
export type TargetPattern =
  /** `//pkg:name` */
  | { readonly kind: "label"; readonly label: Label }
  /** `pkg/file.txt`: the package is the innermost one on the path, which only the file system can tell. */
  | { readonly kind: "path"; readonly repository: string; readonly path: string }
  /** `//pkg:all` and `//pkg:*` */
  | { readonly kind: "package"; readonly packageId: PackageId; readonly rulesOnly: boolean; readonly word: string }
  /** `//pkg/...` and `//pkg/...:*` */
  | { readonly kind: "tree"; readonly packageId: PackageId; readonly rulesOnly: boolean };

const WILDCARDS = new Set(["all", "*", "all-targets"]);

/** Reads a target pattern. Relative ones start from the context's package, which need not exist. */
export function parseTargetPattern(text: string, context?: LabelContext): TargetPattern {
  try {
    return parse(text, context ?? { packageId: PackageId.of("", ""), mapping: RepositoryMapping.identity });
  } catch (error) {
    throw asBuildError(error).within({}, `in the target pattern '${text}': `);
  }
}

function parse(text: string, { packageId: here, mapping }: LabelContext): TargetPattern {
  const isAbsolute = text.startsWith("@") || text.startsWith("//");
  const [repository, rest] = text.startsWith("@")
    ? splitRepository(text, mapping)
    : [here.repository, isAbsolute ? text.slice(2) : text];
  const colon = rest.indexOf(":");
  const name = colon < 0 ? undefined : rest.slice(colon + 1);
  const written = colon < 0 ? rest : rest.slice(0, colon);
  const path = isAbsolute ? written : joinPath(here.path, written.replace(/^\.\/|^\.$|\/$/g, ""));
  const isWildcard = name !== undefined && WILDCARDS.has(name);

  if ((path === "..." || path.endsWith("/...")) && (name === undefined || isWildcard)) {
    const packageId = PackageId.of(repository, path.slice(0, -4));
    return { kind: "tree", packageId, rulesOnly: name === undefined || name === "all" };
  }
  if (name === undefined && !isAbsolute) {
    return { kind: "path", repository, path: PackageId.of(repository, "").label(path).name };
  }
  const packageId = PackageId.of(repository, path);
  if (isWildcard) return { kind: "package", packageId, rulesOnly: name === "all", word: name };
  return { kind: "label", label: packageId.label(name ?? path.slice(path.lastIndexOf("/") + 1)) };
}
