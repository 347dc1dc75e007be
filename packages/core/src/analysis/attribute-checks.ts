import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Artifact } from "./artifact.ts";
import type { Attribute } from "./attribute.ts";
import type { ConfiguredTarget } from "./configured-target.ts";

/** Checks a dependency against what its attribute accepts. */
export function checkDependency(name: string, attribute: Attribute, dependency: ConfiguredTarget): void {
  const fault = faultOf(attribute, dependency);
  if (fault) throw new BuildError("invalid-dependency", `attribute '${name}': '${dependency}' ${fault}`);
}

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
