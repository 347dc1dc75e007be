import { BuildError } from "../diagnostic/diagnostic.ts";
import { type Label, type LabelContext, PackageId } from "../label/label.ts";
import { splitRepository } from "../label/syntax.ts";

/** A package, a tree of packages, or every package there is. */
export interface PackageSpecification {
  /** Absent for every package of every repository. */
  readonly packageId: PackageId | undefined;
  readonly recursive: boolean;
  /** In a `package_group`, takes these packages out again. */
  readonly negated: boolean;
}

/** Who may depend on a target, besides its own package. */
export interface Visibility {
  readonly packages: readonly PackageSpecification[];
  /** `package_group` targets. */
  readonly groups: readonly Label[];
}

const EVERYWHERE: PackageSpecification = { packageId: undefined, recursive: true, negated: false };
export const PUBLIC: Visibility = { packages: [EVERYWHERE], groups: [] };
export const PRIVATE: Visibility = { packages: [], groups: [] };

/** Reads a `visibility` list. `warn` hears of entries that mean nothing beside the others. */
export function parseVisibility(labels: readonly Label[], warn: (message: string) => void): Visibility {
  const packages: PackageSpecification[] = [];
  const groups: Label[] = [];
  let isPublic = false;
  for (const label of labels) {
    const { packageId, name } = label;
    if (name === "__pkg__" || name === "__subpackages__") {
      packages.push({ packageId, recursive: name === "__subpackages__", negated: false });
    } else if (packageId.path !== "visibility" || packageId.repository !== "") {
      groups.push(label);
    } else if (name === "public" || name === "private") {
      isPublic ||= name === "public";
      if (labels.length > 1) {
        warn(
          `'${label}' is mixed with other entries, ${name === "public" ? "which then mean" : "so it means"} nothing`,
        );
      }
    } else {
      const hint = "use //visibility:public or //visibility:private";
      throw new BuildError("invalid-visibility", `invalid visibility '${label}'`, { hint });
    }
  }
  return isPublic ? PUBLIC : packages.length + groups.length === 0 ? PRIVATE : { packages, groups };
}

/** Reads `//pkg`, `//pkg/...`, either with `-` before it, `public` or `private`. The last matches nothing. */
export function parsePackageSpecification(text: string, context: LabelContext): PackageSpecification | undefined {
  if (text === "public") return EVERYWHERE;
  if (text === "private") return undefined;
  const negated = text.startsWith("-");
  const name = negated ? text.slice(1) : text;
  if (!/^(@[^/]*)?\/\//.test(name) || name.includes(":")) {
    throw new BuildError("invalid-visibility", `invalid package name '${text}'`, {
      hint: "write //pkg, //pkg/..., public or private",
    });
  }
  const [repository, path] = name.startsWith("@")
    ? splitRepository(name, context.mapping)
    : [context.packageId.repository, name.slice(2)];
  const recursive = path === "..." || path.endsWith("/...");
  return { packageId: PackageId.of(repository, recursive ? path.slice(0, -4) : path), recursive, negated };
}

/** Whether some specification covers the package, and no negated one does. */
export function admits(specifications: readonly PackageSpecification[], candidate: PackageId): boolean {
  let admitted = false;
  for (const { packageId, recursive, negated } of specifications) {
    if (packageId && packageId !== candidate && !(recursive && isBeneath(candidate, packageId))) continue;
    if (negated) return false;
    admitted = true;
  }
  return admitted;
}

/** Whether `inner` is `outer` or lies in its tree. */
export function isBeneath(inner: PackageId, outer: PackageId): boolean {
  if (inner.repository !== outer.repository) return false;
  return outer.path === "" || inner === outer || inner.path.startsWith(`${outer.path}/`);
}
