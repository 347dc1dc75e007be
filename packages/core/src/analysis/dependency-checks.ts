import { BuildError } from "../diagnostic/diagnostic.ts";
import type { PackageId } from "../label/label.ts";
import { checkTestonly, checkVisibility } from "./access-checks.ts";
import type { Artifact } from "./artifact.ts";
import type { Attribute } from "./attribute.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import type { Edge, Gathered } from "./edges.ts";
import type { Subject } from "./rule-context.ts";

/** Checks each dependency's visibility and kind. It returns a promise only if visibility is in some doubt. */
export function checkDependencies(
  subject: Subject,
  { edges }: Gathered,
  definedIn: PackageId | undefined,
): Promise<void> | undefined {
  let pending: Promise<void> | undefined;
  for (const edge of edges) {
    for (const dependency of edge.targets) {
      pending = pending
        ? pending.then(() => checkEdge(subject, edge, dependency, definedIn))
        : checkEdge(subject, edge, dependency, definedIn);
    }
  }
  return pending;
}

function checkEdge(
  subject: Subject,
  { name, attribute }: Edge,
  dependency: ConfiguredTarget,
  definedIn: PackageId | undefined,
): Promise<void> | undefined {
  const isPrivate = name.startsWith("_");
  // The private attributes of a TypeScript rule are written in no package, and may name anything.
  const pending =
    isPrivate && !definedIn ? undefined : checkVisibility(subject, dependency, isPrivate ? definedIn : undefined);
  const checkKind = (): undefined => {
    checkTestonly(subject, dependency);
    const fault = faultOf(attribute, dependency);
    if (fault) throw new BuildError("invalid-dependency", `attribute '${name}': '${dependency}' ${fault}`);
  };
  return pending ? pending.then(checkKind) : checkKind();
}

/** Why an attribute does not accept a dependency, if it does not. */
function faultOf(attribute: Attribute, dependency: ConfiguredTarget): string | undefined {
  const { allowFiles, providers } = attribute;
  if (dependency.kind === "group") return "is a package group, which only visibility may name";
  if (dependency.kind !== "rule") {
    if (allows(attribute, dependency.files.sample as Artifact)) return undefined;
    return `is a ${dependency.kind} file that is misplaced here (expected ${expectedBy(attribute)})`;
  }
  if (!dependency.satisfies(providers)) {
    return `does not have the mandatory providers ${providers.map((set) => set.join(" and ")).join(", or ")}`;
  }
  if (attribute.executable && !dependency.executable) return "is not executable";
  if (attribute.singleFile && dependency.files.toArray().length !== 1) return "must produce a single file";
  const needsFiles = typeof allowFiles !== "boolean" && providers.length === 0 && !attribute.allowAnyRule;
  if (needsFiles && !dependency.files.toArray().some((file) => allows(attribute, file))) {
    return `does not produce any files of the expected kinds (${expectedBy(attribute)})`;
  }
  return undefined;
}

function allows({ allowFiles }: Attribute, file: Artifact): boolean {
  if (typeof allowFiles === "boolean") return allowFiles;
  return file.kind === "directory" || allowFiles.some((ending) => file.path.endsWith(ending));
}

function expectedBy({ allowFiles }: Attribute): string {
  return typeof allowFiles === "boolean" ? "no files" : allowFiles.join(", ");
}
