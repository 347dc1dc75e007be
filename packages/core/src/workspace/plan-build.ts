import type { Artifact } from "../analysis/artifact.ts";
import type { ConfiguredTarget } from "../analysis/configured-target.ts";
import { OutputGroupInfo } from "../analysis/providers.ts";
import { Depset, depset } from "../depset/depset.ts";
import { foldGraph } from "../depset/fold.ts";
import { layoutOf } from "../execution/layout.ts";
import type { Plan } from "../execution/plan/plan.ts";
import { reachableSteps } from "../execution/scheduler.ts";
import type { Graph } from "../graph/node-kind.ts";
import type { PackageId } from "../label/label.ts";
import { packageNode } from "../loading/package-node.ts";
import { repositoryDirectoryNode } from "../loading/repository.ts";
import { type Target, tagsOf } from "../loading/target.ts";
import { passesFilters } from "../loading/word-filter.ts";
import type { Analysis } from "./analyze.ts";
import type { BuiltTarget, Runnable } from "./build-result.ts";
import type { Request } from "./request.ts";

/** A plan, with what to tell the caller about each of its goals. */
export interface BuildPlan extends Plan {
  /** In the order of the goals. */
  readonly targets: readonly Omit<BuiltTarget, "success">[];
  readonly skipped: readonly string[];
}

/** The group that stands for runfiles. */
const HIDDEN = "_hidden_top_level_INTERNAL_";
const VALIDATION = "_validation";
const DEFAULT_GROUPS = ["default", "temp_files_INTERNAL_", HIDDEN];

/** Whether `--build_tag_filters` lets a target through. */
export function passesTagFilters(filters: readonly string[], target: Target): boolean {
  return filters.length === 0 || target.kind !== "rule" || passesFilters(tagsOf(target), filters);
}

/** Decides which files to build for the analysed targets. `extra` are other files that the caller may go on to ask for. */
export async function planBuild(
  request: Request,
  graph: Graph,
  { targets, skipped, reachable, configuration }: Analysis,
  extra: readonly Depset<Artifact>[] = [],
): Promise<BuildPlan> {
  const { flags, state } = request;
  const { executionRoot } = layoutOf(state.setup.outputBase);
  const groups = requestedGroups(flags.list("output_groups"));
  const shown = groups.filter(isShown);
  const validates =
    flags.bool("run_validations") && reachable.some((target) => setsOf(target, [VALIDATION]).length > 0);
  const validations = new Map<ConfiguredTarget, Depset<Artifact>>();
  const goals = targets.map((target) => {
    const sets = setsOf(target, groups);
    if (validates) sets.push(validationsOf(target, validations));
    return { label: target.requestedLabel, files: union(sets) };
  });

  const built = flags.bool("build") ? [...goals.map(({ files }) => files), ...extra] : [];
  const names = [...repositoriesOf(built)].filter((name) => name !== "" && !state.setup.catalogue.standIns.has(name));
  const directories = await graph.getAll(repositoryDirectoryNode, names);
  const ids = [...new Set<PackageId>(reachable.map(({ label }) => label.packageId))];
  const loaded = await graph.settleAll(packageNode, ids);
  const packages = new Map(loaded.map((outcome, index) => [ids[index], outcome.ok ? outcome.value : undefined]));
  return {
    goals,
    binDirectory: configuration.binDirectory,
    repositories: new Map(names.map((name, index) => [name, directories[index] as string])),
    locate: (label) => packages.get(label.packageId)?.targets.get(label.name)?.location,
    targets: targets.map((target) => ({
      label: String(target.requestedLabel),
      rule: target.rule,
      outputs: filesOf(target, shown).map(({ path }) => path),
      run: runnableOf(target, executionRoot),
    })),
    skipped: skipped.map(String),
  };
}

/** The files that a build reports for a target, given the values of `--output_groups`. */
export function outputsOf(target: ConfiguredTarget, outputGroups: readonly string[] = []): readonly Artifact[] {
  return filesOf(target, requestedGroups(outputGroups).filter(isShown));
}

function isShown(group: string): boolean {
  return !group.startsWith("_");
}

function filesOf(target: ConfiguredTarget, groups: readonly string[]): Artifact[] {
  return union(setsOf(target, groups)).toArray();
}

/** A plain name replaces the default groups; `+` and `-` adjust them. */
function requestedGroups(given: readonly string[]): string[] {
  const groups = new Set(given.every((name) => /^[+-]/.test(name)) ? DEFAULT_GROUPS : []);
  for (const name of given) {
    if (name.startsWith("-")) groups.delete(name.slice(1));
    else groups.add(name.replace(/^\+/, ""));
  }
  return [...groups];
}

/** The sets of files in some output groups of a target. */
function setsOf(target: ConfiguredTarget, names: readonly string[]): Depset<Artifact>[] {
  const groups = target.get(OutputGroupInfo);
  const sets: Depset<Artifact>[] = [];
  for (const name of names) {
    if (name === "default") sets.push(target.files);
    if (name === HIDDEN) {
      const tree = target.launch?.runfilesTree ?? target.executable?.runfilesTree;
      if (tree || !target.runfiles.isEmpty) sets.push(tree ? depset([tree]) : target.runfiles.artifacts());
    }
    if (groups && Object.hasOwn(groups, name)) sets.push(groups[name] as Depset<Artifact>);
  }
  return sets;
}

/** Tools are not validated. */
function validationsOf(root: ConfiguredTarget, memo: Map<ConfiguredTarget, Depset<Artifact>>): Depset<Artifact> {
  const children = ({ dependencies }: ConfiguredTarget): ConfiguredTarget[] =>
    dependencies.filter(({ configuration }) => !configuration?.isTool);
  return foldGraph(root, children, memo, (target, below) => union([...setsOf(target, [VALIDATION]), ...below]));
}

function union(sets: readonly Depset<Artifact>[]): Depset<Artifact> {
  return sets.length === 1 ? (sets[0] as Depset<Artifact>) : depset([], { transitive: sets });
}

/** The repositories whose sources go into these files. */
function repositoriesOf(roots: readonly Depset<Artifact>[]): Set<string> {
  const names = new Set<string>();
  for (const subject of reachableSteps(roots)) {
    if (subject instanceof Depset)
      for (const file of subject.direct) if (file.isSource) names.add(file.owner.repository);
  }
  return names;
}

function runnableOf(
  { kind, label, launch, executable }: ConfiguredTarget,
  executionRoot: string,
): Runnable | undefined {
  // A rule's only output may serve as a tool, but is no program unless the rule says so.
  const program = launch?.executable ?? (kind === "rule" && executable?.owner === label ? undefined : executable);
  if (!program) return undefined;
  const tree = launch?.runfilesTree ?? program.runfilesTree;
  const runfilesDirectory = tree && `${executionRoot}/${tree.path}`;
  const layout = tree?.producer?.type === "runfiles" ? tree.producer : undefined;
  return {
    executable: `${executionRoot}/${program.path}`,
    runfilesDirectory,
    workingDirectory: layout ? `${runfilesDirectory}/${layout.workspaceName}` : executionRoot,
    args: launch?.args ?? [],
    env: launch?.env ?? {},
    inheritedEnv: launch?.inheritedEnv ?? [],
    isTest: launch?.test !== undefined,
  };
}
