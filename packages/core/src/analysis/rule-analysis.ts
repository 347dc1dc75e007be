import { depset } from "../depset/depset.ts";
import { compact, NONE } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { type MaybePromise, whenKnown } from "../graph/node-kind.ts";
import type { Label } from "../label/label.ts";
import { packageGroupNode } from "../loading/package-group.ts";
import { setupOf } from "../loading/setup.ts";
import { deprecationOf } from "./access-checks.ts";
import { ImplementationError, locateWarnings } from "./blame.ts";
import type { ConfiguredKey } from "./configuration.ts";
import { type ConfiguredParts, ConfiguredTarget, type Incompatibility } from "./configured-target.ts";
import { analyzeDependencies } from "./dependencies.ts";
import { checkDependencies } from "./dependency-checks.ts";
import { gatherDependencies } from "./edges.ts";
import { hasConstraint, platformNode } from "./platform.ts";
import { ConstraintValueInfo } from "./platform-providers.ts";
import { prerequisitesOf } from "./prerequisites.ts";
import { AnalysisFailureInfo } from "./providers.ts";
import { RuleContext, type Subject } from "./rule-context.ts";
import { completeRule } from "./rule-result.ts";
import { configureAttributes } from "./select-resolution.ts";
import { ruleOf } from "./subject.ts";
import { resolveToolchains } from "./toolchain-resolution.ts";

/** Analyses a rule target in its final configuration. */
export async function analyzeRule(subject: Subject, key: ConfiguredKey): Promise<ConfiguredTarget> {
  const { graph, target } = subject;
  const rule = ruleOf(target);

  const { values, conditions } = await configureAttributes(subject);
  const required = subject.platform && (values.get("target_compatible_with") as readonly Label[] | undefined);
  if (required?.length) {
    const constraints = await lackingConstraints(subject, required);
    if (constraints.length > 0)
      return unanalysed(subject, key, { incompatibility: { chain: [target.label], constraints } });
  }

  const gathered = await gatherDependencies(subject, rule.attributes, values);
  const dependencies = conditions.length === 0 ? gathered.used : [...conditions, ...gathered.used];
  const inherited = inheritedFailure(subject, dependencies);
  if (inherited) return unanalysed(subject, key, { dependencies, ...inherited });

  const needed = subject.platform && (values.get("exec_compatible_with") as readonly Label[] | undefined);
  const { execConstraints = NONE } = rule.definition;
  if (needed?.length || execConstraints.length > 0) {
    await checkExecutionPlatform(subject, [...execConstraints, ...(needed ?? [])]);
  }
  const toolchains = await resolveToolchains(subject, rule.toolchains);
  for (const toolchain of toolchains.values()) if (toolchain) dependencies.push(toolchain);
  if (target.visibility.groups.length > 0) await checkOwnGroups(subject);
  const checking = checkDependencies(subject, gathered, rule.definedIn);
  if (checking) await checking;

  const ctx = new RuleContext(subject, prerequisitesOf(rule.attributes, values, gathered), toolchains);
  warnOfDeprecations(ctx, dependencies);
  const parts = await implement(ctx);
  const actions = ctx.actions.close();
  const warnings = ctx.warnings.length > 0 ? await locateWarnings(graph, target.label, ctx.warnings) : undefined;
  return assemble(subject, key, parts, { actions, dependencies: compact(dependencies), warnings });
}

/** A target whose implementation is not run. */
function unanalysed(
  { target, configuration }: Subject,
  key: ConfiguredKey,
  why: Partial<ConfiguredParts>,
): ConfiguredTarget {
  const { label, rule } = target;
  return new ConfiguredTarget({ label, configuration, rule: rule.name, declaration: target, key, ...why });
}

/** A faulty group is reported even if nobody asks it anything, unless finding out would fetch a repository. */
async function checkOwnGroups({ graph, target: { visibility, label } }: Subject): Promise<void> {
  await graph.getAll(
    packageGroupNode,
    visibility.groups.filter(({ repository }) => repository === label.repository),
  );
}

function warnOfDeprecations(ctx: RuleContext, dependencies: readonly ConfiguredTarget[]): void {
  for (const dependency of dependencies) {
    const warning = deprecationOf(ctx.target, dependency);
    if (warning) ctx.warn("deprecated", warning);
  }
}

function implement(ctx: RuleContext): MaybePromise<Partial<ConfiguredParts>> {
  const rule = ruleOf(ctx.target);
  const { forwards } = rule.definition;
  if (forwards) {
    const [actual] = ctx.targets(forwards);
    if (!actual) throw new BuildError("invalid-attribute", `attribute '${forwards}' names no target`);
    return actual;
  }
  try {
    const parts = whenKnown(rule.definition.implementation(ctx), (returned) => completeRule(ctx, rule, returned));
    return parts instanceof Promise ? parts.catch(blameImplementation) : parts;
  } catch (error) {
    return blameImplementation(error);
  }
}

function blameImplementation(error: unknown): never {
  throw new ImplementationError(error);
}

function assemble(
  { graph, target, configuration }: Subject,
  key: ConfiguredKey,
  parts: Partial<ConfiguredParts>,
  own: Pick<ConfiguredParts, "actions" | "dependencies"> & { readonly warnings: ConfiguredParts["warnings"] },
): ConfiguredTarget {
  const { label } = target;
  setupOf(graph).emit({ type: "target-analyzed", label: label.toString(), configuration: configuration.mnemonic });
  // Spelled out, because merging by spread is several times slower.
  return new ConfiguredTarget({
    label: parts.label ?? label,
    requestedLabel: label,
    configuration: parts.configuration ?? configuration,
    kind: parts.kind,
    rule: parts.kind ? parts.rule : target.rule.name,
    files: parts.files,
    executable: parts.executable,
    runfiles: parts.runfiles,
    dataRunfiles: parts.dataRunfiles,
    providers: parts.providers,
    launch: parts.launch,
    actions: own.actions,
    dependencies: own.dependencies,
    warnings: own.warnings,
    declaration: target,
    key: parts.kind ? parts.key : key,
  });
}

async function lackingConstraints(subject: Subject, required: readonly Label[]): Promise<Label[]> {
  const targets = await analyzeDependencies(
    subject,
    required.map((label) => subject.configuration.key(label)),
  );
  const values = targets.map((target) => target.require(ConstraintValueInfo));
  return values.filter((value) => !hasConstraint(subject.platform, value)).map(({ label }) => label);
}

async function checkExecutionPlatform(subject: Subject, required: readonly Label[]): Promise<void> {
  const platform = await subject.graph.get(platformNode, subject.configuration.forTools());
  const lacking = await lackingConstraints({ ...subject, platform }, required);
  if (lacking.length === 0) return;
  const message = `the execution platform ${platform.label} lacks ${lacking.join(", ")}, which exec_compatible_with asks for`;
  throw new BuildError("no-execution-platform", message, { hint: "name a platform that has it with --host_platform" });
}

/** Incompatibility, and failure where it is allowed, pass up to everything that depends on them. */
function inheritedFailure(
  { target, configuration }: Subject,
  dependencies: readonly ConfiguredTarget[],
): Partial<ConfiguredParts> | undefined {
  const below = dependencies.find(({ incompatibility }) => incompatibility)?.incompatibility;
  if (below) {
    const incompatibility: Incompatibility = {
      chain: [target.label, ...below.chain.slice(-20)],
      constraints: below.constraints,
    };
    return { incompatibility };
  }
  if (!configuration.bool("allow_analysis_failures")) return undefined;
  const transitive = dependencies.flatMap((dependency) => dependency.get(AnalysisFailureInfo)?.causes ?? []);
  return transitive.length > 0
    ? { providers: [AnalysisFailureInfo.create({ causes: depset([], { transitive }) })] }
    : undefined;
}
