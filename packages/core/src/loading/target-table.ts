import { basename } from "node:path";
import { BuildError, formatLocation } from "../diagnostic/diagnostic.ts";
import { sameData } from "../graph/equality.ts";
import { joinPath, type Label, PackageId } from "../label/label.ts";
import { labelsIn } from "./attribute-value.ts";
import { planOf } from "./rule-declaration.ts";
import type { SourceTree } from "./source-tree.ts";
import { attributeOf, describeKind, type Origin, type RuleTarget, type Target } from "./target.ts";
import type { Visibility } from "./visibility.ts";

/** The names of one package: each is taken once, and none reaches into a subpackage. */
export class TargetTable {
  readonly targets: Map<string, Target> = new Map();
  readonly #packageId: PackageId;
  readonly #tree: SourceTree | undefined;
  readonly #plainDirectories = new Set<string>();

  constructor(packageId: PackageId, tree: SourceTree | undefined) {
    this.#packageId = packageId;
    this.#tree = tree;
  }

  add(target: Target): void {
    const existing = this.targets.get(target.label.name);
    if (existing) {
      const where = existing.location ? ` at ${formatLocation(existing.location)}` : "";
      const message = `${describeKind(target)} '${target.label.name}' conflicts with the ${describeKind(existing)} of that name${where}`;
      throw new BuildError("duplicate-target", message, { location: target.location });
    }
    this.#checkBoundary(target);
    this.targets.set(target.label.name, target);
  }

  addRule(target: RuleTarget): void {
    this.add(target);
    if (target.outputs.size === 0) return;
    const { label: generator, location, macro } = target;
    // A file has no macro of its own, so it names the package that its rule counts as being in.
    const home = macro && { packageId: macro.definedIn, recursive: false, negated: false };
    const visibility = home
      ? { ...target.visibility, packages: [...target.visibility.packages, home] }
      : target.visibility;
    for (const value of target.outputs.values()) {
      for (const label of labelsIn(value)) {
        // Bazel lets a rule share its name with one of its outputs; the name then means the rule.
        if (label !== generator) this.add({ kind: "generated", label, generator, visibility, location });
      }
    }
  }

  exportFile(label: Label, visibility: Visibility, origin: Origin | undefined): void {
    const existing = this.targets.get(label.name);
    if (existing?.kind !== "source") {
      this.add({ kind: "source", label, visibility, exported: true, location: origin?.location });
    } else if (!sameData(existing.visibility, visibility)) {
      throw new BuildError("duplicate-target", `the file '${label.name}' is exported twice, with different visibility`);
    }
  }

  /** Makes targets of the BUILD file, and of every name in this package that a rule uses and nothing declares. */
  addSourceFiles(visibility: Visibility, buildFile: string | undefined): void {
    const mention = (label: Label, location: Origin["location"]): void => {
      if (label.packageId !== this.#packageId || this.targets.has(label.name)) return;
      this.add({ kind: "source", label, visibility, exported: false, location });
    };
    for (const target of [...this.targets.values()]) {
      if (target.kind === "rule") for (const label of mentionedLabels(target)) mention(label, target.location);
    }
    if (buildFile) mention(this.#packageId.label(basename(buildFile)), { file: buildFile, line: 1, column: 1 });
  }

  #checkBoundary({ label, location }: Target): void {
    const { name } = label;
    if (!name.includes("/")) return;
    const { repository, packageName } = label;
    for (let slash = name.lastIndexOf("/"); slash > 0; slash = name.lastIndexOf("/", slash - 1)) {
      const directory = joinPath(packageName, name.slice(0, slash));
      if (this.#plainDirectories.has(directory)) return;
      if (this.#tree?.isPackage(directory)) {
        const inner = PackageId.of(repository, directory);
        throw new BuildError(
          "package-boundary",
          `the label '${label}' crosses the boundary of the subpackage '${inner}'`,
          {
            location,
            hint: `did you mean '${inner.label(name.slice(slash + 1))}'?`,
          },
        );
      }
      this.#plainDirectories.add(directory);
    }
  }
}

/** The labels in a target's dependency attributes, through every branch of a `select`. */
export function mentionedLabels(target: RuleTarget): Label[] {
  const labels: Label[] = [];
  target.attributes.forEach((value, name) => {
    if (!target.rule.attributes.get(name)?.dependency) return;
    if (Array.isArray(value)) for (const label of value) labels.push(label);
    else labelsIn(value, labels);
  });
  for (const name of planOf(target.rule).defaultLabels) {
    if (!target.attributes.has(name)) labelsIn(attributeOf(target, name) ?? null, labels);
  }
  return labels;
}
