/**
 * Canonical names, as Bazel 8 forms them: `module+`, or `module+version` if several versions may coexist, and for
 * what an extension declares, `REPOSITORY+extension+name`, where the first part is the one that defines the extension.
 */

/** The "extension" whose repositories `use_repo_rule` declares. */
export const REPO_RULES = "_repo_rules";

export type ParsedName =
  | { readonly kind: "workspace" }
  | { readonly kind: "module"; readonly module: string }
  | { readonly kind: "rule"; readonly owner: string; readonly name: string }
  | { readonly kind: "extension"; readonly prefix: string; readonly name: string };

export function moduleRepository(name: string, version = ""): string {
  return `${name}+${version.replaceAll("+", "-")}`;
}

export function parseCanonicalName(canonical: string): ParsedName {
  const parts = canonical.split("+");
  if (parts.length === 1) return { kind: "workspace" };
  if (parts.length === 2) return { kind: "module", module: parts[0] as string };
  const name = parts.pop() as string;
  if (parts.at(-1) === REPO_RULES) return { kind: "rule", owner: parts.slice(0, -1).join("+"), name };
  return { kind: "extension", prefix: parts.join("+"), name };
}
