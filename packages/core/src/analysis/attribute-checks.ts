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
  const isAllowed = ({ path, kind }: Artifact): boolean =>
    typeof allowFiles === "boolean"
      ? allowFiles
      : kind === "directory" || allowFiles.some((ending) => path.endsWith(ending));
  const expected = (): string => (typeof allowFiles === "boolean" ? "no files" : allowFiles.join(", "));

  if (dependency.kind === "group") return "is a package group, which only visibility may name";
  if (dependency.kind !== "rule") {
    if (isAllowed(dependency.files.sample as Artifact)) return undefined;
    return `is a ${dependency.kind} file that is misplaced here (expected ${expected()})`;
  }
  if (!dependency.satisfies(providers)) {
    return `does not have the mandatory providers ${providers.map((set) => set.join(" and ")).join(", or ")}`;
  }
  if (attribute.executable && !dependency.executable) return "is not executable";
  if (attribute.singleFile && dependency.files.toArray().length !== 1) return "must produce a single file";
  if (
    typeof allowFiles !== "boolean" &&
    providers.length === 0 &&
    !attribute.allowAnyRule &&
    !dependency.files.toArray().some(isAllowed)
  ) {
    return `does not produce any files of the expected kinds (${expected()})`;
  }
  return undefined;
}
