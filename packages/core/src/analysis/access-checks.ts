import { BuildError, formatLocation } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import type { PackageId } from "../label/label.ts";
import { isPlainlyVisible, isVisible } from "../loading/package-group.ts";
import { packageNode } from "../loading/package-node.ts";
import { workspaceFlag } from "../loading/setup.ts";
import { attributeOf, type MacroCall, type RuleTarget, type Target } from "../loading/target.ts";
import type { ConfiguredTarget } from "./configured-target.ts";
import type { Subject } from "./rule-context.ts";

/**
 * Checks that a target may see a dependency. `definedIn` is the package of the rule's `.bzl` file when the
 * attribute is private. The usual case is decided at once, and only the others return a promise.
 */
export function checkVisibility(
  subject: Subject,
  { declaration }: ConfiguredTarget,
  definedIn?: PackageId,
): Promise<void> | undefined {
  const { target } = subject;
  if (!declaration || isPlainlyVisible(declaration, target.macro?.definedIn ?? target.label.packageId))
    return undefined;
  return checkThoroughly(subject, declaration, definedIn);
}

async function checkThoroughly(
  { graph, target }: Subject,
  dependency: Target,
  definedIn: PackageId | undefined,
): Promise<void> {
  const viewpoints = viewpointsOf(target, dependency);
  if (definedIn && workspaceFlag(graph, "incompatible_visibility_private_attributes_at_definition"))
    viewpoints.unshift(definedIn);
  if (!workspaceFlag(graph, "check_visibility")) return;
  if (dependency.kind === "rule" && dependency.rule.name === "config_setting" && isOpenCondition(graph, dependency))
    return;
  for (const viewpoint of viewpoints) if (await isVisible(graph, dependency, viewpoint)) return;

  const { label } = dependency;
  const current = (await graph.get(packageNode, label.packageId)).targets.get(label.name);
  const viewpoint = viewpoints[0] as PackageId;
  const grant = `"${viewpoint.repository === "" && label.repository !== "" ? "@" : ""}${viewpoint}:__pkg__"`;
  const where = current?.location ? ` at ${formatLocation(current.location)}` : "";
  const hint =
    dependency.kind === "source" && !dependency.exported
      ? `add exports_files(["${label.name}"], visibility = [${grant}]) to the package ${label.packageId}`
      : `add ${grant} to the visibility of '${dependency.kind === "generated" ? dependency.generator : label}'${where}`;
  throw new BuildError("not-visible", `target '${label}' is not visible from target '${target.label}'`, { hint });
}

/** The package that declares a target or defines its macro, and those of callers that passed the dependency in. */
function viewpointsOf(target: RuleTarget, dependency: Target): PackageId[] {
  const home = (macro: MacroCall | undefined): PackageId => macro?.definedIn ?? target.label.packageId;
  const viewpoints = [home(target.macro)];
  for (let macro = target.macro; macro?.lent.has(dependency.label); macro = macro.caller)
    viewpoints.push(home(macro.caller));
  return viewpoints;
}

export async function checkConditionVisibility(subject: Subject, condition: ConfiguredTarget): Promise<void> {
  if (!isOpenCondition(subject.graph, condition.declaration)) await checkVisibility(subject, condition);
}

/** Whether any `select` may use this condition, whatever its visibility. */
export function isOpenCondition(graph: Graph, declaration: Target | undefined): boolean {
  if (!workspaceFlag(graph, "incompatible_enforce_config_setting_visibility")) return true;
  const isUnsaid = declaration?.kind === "rule" && !declaration.attributes.has("visibility");
  return isUnsaid && !workspaceFlag(graph, "incompatible_config_setting_private_default_visibility");
}

export function checkTestonly({ graph, target }: Subject, { declaration }: ConfiguredTarget): void {
  if (declaration?.kind !== "rule" || !attributeOf(declaration, "testonly") || attributeOf(target, "testonly")) return;
  if (!workspaceFlag(graph, "check_testonly")) return;
  throw new BuildError(
    "testonly",
    `non-test target '${target.label}' depends on testonly target '${declaration.label}'`,
    {
      hint: `set testonly = True on '${target.label}'`,
    },
  );
}

/** The warning for using a deprecated target from another package, if one is due. */
export function deprecationOf(target: RuleTarget, { declaration }: ConfiguredTarget): string | undefined {
  if (declaration?.kind !== "rule" || declaration.label.packageId === target.label.packageId) return undefined;
  const reason = attributeOf(declaration, "deprecation");
  if (!reason || attributeOf(target, "deprecation")) return undefined;
  return `target '${target.label}' depends on deprecated target '${declaration.label}': ${reason}`;
}
