import { depset } from "../depset/depset.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Label } from "../label/label.ts";
import { packageGroupNode } from "../loading/package-group.ts";
import { setupOf } from "../loading/setup.ts";
import { deprecationOf } from "./access-checks.ts";
import { ImplementationError, locateWarnings } from "./blame.ts";
import type { ConfiguredKey } from "./configuration.ts";
import { type ConfiguredParts, ConfiguredTarget, type Incompatibility } from "./configured-target.ts";
import { analyzeDependencies } from "./dependencies.ts";
import { hasConstraint, platformNode } from "./platform.ts";
import { ConstraintValueInfo } from "./platform-providers.ts";
import { checkDependencies, gatherDependencies, prerequisitesOf } from "./prerequisites.ts";
import { AnalysisFailureInfo } from "./providers.ts";
import { RuleContext, type Subject } from "./rule-context.ts";
import { completeRule } from "./rule-result.ts";
import { configureAttributes } from "./select-resolution.ts";
import { ruleOf } from "./subject.ts";
import { resolveToolchains } from "./toolchain-resolution.ts";

const NO_TOOLCHAINS: ReadonlyMap<Label, ConfiguredTarget | null> = new Map();

/** Analyses a rule target in its final configuration. */
export async function analyzeRule(subject: Subject, key: ConfiguredKey): Promise<ConfiguredTarget> {
  const { graph, target, configuration } = subject;
  const { label } = target;
  const rule = ruleOf(target);
  const base = { label, configuration, rule: rule.name, declaration: target, key };

  const { values, conditions } = await configureAttributes(subject);
  const required = subject.platform && (values.get("target_compatible_with") as readonly Label[] | undefined);
  const lacking = required?.length ? await lackingConstraints(subject, required) : [];
  if (lacking.length > 0)
    return new ConfiguredTarget({ ...base, incompatibility: { chain: [label], constraints: lacking } });

  const gathered = await gatherDependencies(subject, rule.attributes, values);
  const dependencies = [...conditions, ...gathered.used];
  const inherited = inheritedFailure(subject, dependencies);
  if (inherited) return new ConfiguredTarget({ ...base, dependencies, ...inherited });

  const needed = subject.platform && (values.get("exec_compatible_with") as readonly Label[] | undefined);
  const { execConstraints = [] } = rule.definition;
  if (needed?.length || execConstraints.length > 0) {
    await checkExecutionPlatform(subject, [...execConstraints, ...(needed ?? [])]);
  }
  const toolchains = rule.toolchains.length === 0 ? NO_TOOLCHAINS : await resolveToolchains(subject, rule.toolchains);
  for (const toolchain of toolchains.values()) if (toolchain) dependencies.push(toolchain);
  // A faulty group is reported even if nobody asks it anything, unless finding out would fetch a repository.
  const groups = target.visibility.groups.filter(({ repository }) => repository === label.repository);
  if (groups.length > 0) await graph.getAll(packageGroupNode, groups);
  await checkDependencies(subject, gathered, rule.definedIn);

  const ctx = new RuleContext(subject, prerequisitesOf(rule.attributes, values, gathered), toolchains);
  for (const dependency of dependencies) {
    const warning = deprecationOf(target, dependency);
    if (warning) ctx.warn("deprecated", warning);
  }
  const parts = await implement(ctx);
  const actions = ctx.actions.close();
  const warnings = ctx.warnings.length > 0 ? await locateWarnings(graph, label, ctx.warnings) : undefined;
  setupOf(graph).emit({ type: "target-analyzed", label: String(label), configuration: configuration.mnemonic });
  // Spelled out, because merging by spread costs as much as the rest of this function.
  return new ConfiguredTarget({
    label: parts.label ?? label,
    requestedLabel: label,
    configuration: parts.configuration ?? configuration,
    kind: parts.kind,
    rule: parts.kind ? parts.rule : rule.name,
    files: parts.files,
    executable: parts.executable,
    runfiles: parts.runfiles,
    dataRunfiles: parts.dataRunfiles,
    providers: parts.providers,
    launch: parts.launch,
    actions,
    dependencies: dependencies.slice(),
    warnings,
    declaration: target,
    key: parts.kind ? parts.key : key,
  });
}

async function implement(ctx: RuleContext): Promise<Partial<ConfiguredParts>> {
  const rule = ruleOf(ctx.target);
  const { forwards } = rule.definition;
  if (forwards) {
    const [actual] = ctx.targets(forwards);
    if (!actual) throw new BuildError("invalid-attribute", `attribute '${forwards}' names no target`);
    return actual;
  }
  try {
    return await completeRule(ctx, rule, await rule.definition.implementation(ctx));
  } catch (error) {
    throw new ImplementationError(error);
  }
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
