import type { Attribute } from "../analysis/attribute.ts";
import { type Rule, toolchainRequirements } from "../analysis/rule.ts";
import { ruleOf } from "../analysis/subject.ts";
import type { Label } from "../label/label.ts";
import { labelsIn } from "../loading/attribute-value.ts";
import type { Package } from "../loading/package.ts";
import { attributeOf, declaredDependencies, type RuleTarget, type Target } from "../loading/target.ts";
import { implicitTests, isTestSuite } from "../loading/test-suite.ts";
import type { EdgeOptions } from "./universe.ts";

/** Attributes that Bazel counts as dependencies, though analysis here reads them as names. */
const NAMING_ATTRIBUTES = ["exec_compatible_with", "package_metadata", "applicable_licenses"];

/** The labels that a query follows from a target of this package, each once. */
export function edgesOf(target: Target, home: Package | undefined, options: EdgeOptions): Label[] {
  const { implicitDeps = true, toolDeps = true, nodepDeps = true } = options;
  const labels = declaredDependencies(target)
    .filter(({ implicit, tool }) => (implicitDeps || !implicit) && (toolDeps || !tool))
    .map(({ label }) => label);
  if (target.kind !== "rule") return [...new Set([...labels, ...target.visibility.groups])];
  const follows = (name: string): boolean => implicitDeps || target.attributes.has(name);
  if (nodepDeps && follows("visibility")) labels.push(...target.visibility.groups);
  for (const name of NAMING_ATTRIBUTES) if (follows(name)) labelsIn(attributeOf(target, name) ?? null, labels);
  if (implicitDeps) addImplicitEdges(target, toolDeps, labels);
  const tests = home && isTestSuite(target) ? implicitTests(target, home).map(({ label }) => label) : [];
  return [...new Set([...labels, ...tests])];
}

function addImplicitEdges(target: RuleTarget, toolDeps: boolean, labels: Label[]): void {
  const rule = ruleOf(target);
  if (rule.buildSetting?.type === "label") labelsIn(attributeOf(target, "build_setting_default") ?? null, labels);
  labels.push(...toolchainTypesOf(target));
  for (const { attributes } of aspectsOf(target, rule)) {
    for (const { dependency, tool, default: value } of attributes.values())
      if (dependency && (toolDeps || !tool)) labelsIn(value, labels);
  }
}

/** The toolchain types that analysing a target resolves. */
export function toolchainTypesOf(target: RuleTarget): Label[] {
  const rule = ruleOf(target);
  const ofAspects = aspectsOf(target, rule).flatMap(({ definition }) => toolchainRequirements(definition));
  return [...rule.toolchains, ...ofAspects].map(({ type }) => type);
}

/** The aspects that a target applies to its dependencies, and those that they require. */
function aspectsOf(target: RuleTarget, rule: Rule): Attribute["aspects"] {
  const aspects = new Set<Attribute["aspects"][number]>();
  for (const [name, attribute] of rule.attributes) {
    if (attribute.aspects.length === 0 || labelsIn(attributeOf(target, name) ?? null).length === 0) continue;
    for (const aspect of attribute.aspects) aspects.add(aspect);
  }
  for (const { definition } of aspects) for (const required of definition.requires ?? []) aspects.add(required);
  return [...aspects];
}
