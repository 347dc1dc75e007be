import { dirname, relative } from "node:path";
import {
  declaredDependencies,
  formatLocation,
  Label,
  type Location,
  labelsIn,
  type PackageSpecification,
  type QueryGraph,
  type RuleTarget,
  type Target,
} from "@buildgraph/core";
import type { FlagReader } from "../command-line/flag-uses.ts";

/** The answer of `query` or `cquery`, as an output format takes it. */
export interface Listing<Node> extends QueryGraph<Node> {
  readonly flags: FlagReader;
  readonly root: string;
  readonly expression: string;
  targetOf(node: Node): Target;
  /** The label, and for `cquery` the configuration after it. */
  nameOf(node: Node): string;
}

type Settings = Pick<Listing<unknown>, "flags" | "root">;

/** Where a target is: its declaration, or the first line of a source file. Empty if it is in no file. */
export function placeOf(settings: Settings, { kind, label, location }: Target): string {
  if (!location) return "";
  // A file's own location is that of the BUILD file which mentions it, unless no BUILD file does.
  const isMentioned = kind === "source" && !location.file.endsWith(`/${label.name}`);
  const file = `${dirname(location.file)}/${label.name}`;
  return showLocation(settings, isMentioned ? { file, line: 1, column: 1 } : location);
}

export function showLocation({ flags, root }: Settings, location: Location): string {
  const isRelative = flags.bool("relative_locations") && location.file.startsWith(`${root}/`);
  return formatLocation(isRelative ? { ...location, file: relative(root, location.file) } : location);
}

/** The labels that a rule depends on, under the flags of the query, sorted. */
export function ruleInputs({ flags }: Settings, target: RuleTarget): string[] {
  const labels = declaredDependencies(target)
    .filter(({ implicit, tool }) => (!implicit || flags.bool("implicit_deps")) && (!tool || flags.bool("tool_deps")))
    .map(({ label }) => label);
  return [...new Set(labels)].sort(Label.compare).map(String);
}

export function ruleOutputs({ outputs }: RuleTarget): string[] {
  return [...outputs.values()].flatMap((value) => labelsIn(value)).map(String);
}

/** The attributes that a target was given, and those that say which macro made it. */
export function writtenAttributes({ attributes, stack }: RuleTarget): string[] {
  const generated = stack ? ["generator_name", "generator_function", "generator_location"] : [];
  return [...new Set(["name", ...attributes.keys(), ...generated])];
}

/** Bazel shows a private attribute with `$` in place of its underscore. */
export function publicName(attribute: string): string {
  return attribute.replace(/^_/, "$");
}

/** An entry of a `package_group`, as it would be written. */
export function specificationText({ packageId, recursive, negated }: PackageSpecification): string {
  if (!packageId) return "public";
  return `${negated ? "-" : ""}${packageId}${recursive ? (packageId.path ? "/..." : "...") : ""}`;
}
