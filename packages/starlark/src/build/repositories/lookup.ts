/** Finds what a canonical name stands for: how to get the repository, and what names mean within it. */
import {
  BuildError,
  type Graph,
  Label,
  PackageId,
  type RepositoryDeclaration,
  RepositoryMapping,
  repositoryMappingNode,
  setupOf,
  spellingHint,
} from "@buildgraph/core";
import { at, declarationOf } from "./declarations.ts";
import { overriddenDirectories } from "./flags.ts";
import { generatedRepository } from "./modules/extension-node.ts";
import { moduleOf } from "./modules/module-graph.ts";
import { moduleNamesNode, replacementsOf } from "./modules/module-mapping.ts";
import { overrideOf } from "./modules/module-source.ts";
import { parseCanonicalName } from "./modules/names.ts";
import { overrideContext } from "./modules/override-patches.ts";
import { loadRule } from "./modules/stored-calls.ts";
import { rootFilesNode } from "./root-files.ts";
import { declaredWorkspaceName, findInWorkspace, wholeWorkspace } from "./workspace-file.ts";

/** A directory to use as it is, or the call that makes one. */
export async function sourceOf(graph: Graph, canonical: string): Promise<string | RepositoryDeclaration> {
  const parsed = parseCanonicalName(canonical);
  if (parsed.kind === "module") return moduleSource(graph, canonical, parsed.module);
  const overridden = await overriddenDirectory(graph, canonical);
  if (overridden) return overridden;
  if (parsed.kind === "workspace")
    return (await findInWorkspace(graph, canonical))?.declaration ?? undeclared(graph, canonical);
  const mapping = await graph.get(repositoryMappingNode, canonical);
  if (parsed.kind === "extension") {
    const { call, home } = await generatedRepository(graph, parsed.prefix, parsed.name);
    const rule = await loadRule(graph, call.file, call.rule, call.location);
    return declarationOf({ ...call, rule }, canonical, { packageId: home.packageId, mapping });
  }
  const usage =
    (await moduleOf(graph, parsed.owner)).file.ruleUsages.get(parsed.name) ?? (await undeclared(graph, canonical));
  const context = { packageId: PackageId.of(parsed.owner, ""), mapping };
  const file = at(usage.location, () => Label.parse(usage.file, context));
  const rule = await loadRule(graph, file, usage.rule, usage.location);
  return declarationOf({ ...usage, name: parsed.name, rule }, canonical, context);
}

/** `--override_repository` takes a canonical name, or one that the main repository uses. */
async function overriddenDirectory(graph: Graph, canonical: string): Promise<string | undefined> {
  const directories = overriddenDirectories(graph, "override_repository");
  if (directories.size === 0) return undefined;
  const { names } = await graph.get(repositoryMappingNode, "");
  return [...directories].findLast(([name]) => (names.get(name) ?? name) === canonical)?.[1];
}

async function moduleSource(graph: Graph, canonical: string, name: string): Promise<string | RepositoryDeclaration> {
  const override = overrideOf(graph, name);
  if (override?.kind === "local") return override.path;
  const context = overrideContext(graph);
  if (override?.kind === "archive" || override?.kind === "git") {
    const rule = await loadRule(
      graph,
      undefined,
      override.kind === "git" ? "git_repository" : "http_archive",
      override.location,
    );
    return declarationOf({ ...override, name, rule }, canonical, context);
  }
  const { published } = await moduleOf(graph, canonical);
  const { rule, attributes } = (await published?.source(graph)) ?? (await undeclared(graph, canonical));
  const patching = override?.kind === "single" ? override : undefined;
  return declarationOf(
    { name, rule, given: { ...attributes, ...patching?.given }, location: patching?.location },
    canonical,
    context,
  );
}

async function undeclared(graph: Graph, name: string): Promise<never> {
  const { module, workspace } = graph.read(rootFilesNode, null);
  const known = [
    ...(await graph.get(repositoryMappingNode, "")).names.keys(),
    ...((await wholeWorkspace(graph))?.declarations.calls.keys() ?? []),
  ];
  const hint = spellingHint(name, known) ?? `declare it in ${module ?? workspace ?? "MODULE.bazel"}`;
  throw new BuildError("no-such-repository", `no such repository '@${name}'`, { hint });
}

export async function mappingOf(graph: Graph, canonical: string): Promise<RepositoryMapping> {
  if (canonical === "") return mainMapping(graph);
  const parsed = parseCanonicalName(canonical);
  const namesOf = async (repository: string): Promise<ReadonlyMap<string, string>> =>
    (await graph.get(repositoryMappingNode, repository)).names;
  switch (parsed.kind) {
    case "module": {
      const { names } = await graph.get(moduleNamesNode, canonical);
      if (!(await moduleOf(graph, canonical)).isUndeclared) return new RepositoryMapping(names, canonical);
      return new RepositoryMapping(new Map([...(await namesOf("")), ...names]));
    }
    case "rule":
      return new RepositoryMapping(await namesOf(parsed.owner), canonical);
    case "extension": {
      const { prefix } = parsed;
      const { home, siblings } = await generatedRepository(graph, prefix, parsed.name);
      const names = new Map(await namesOf(home.repository));
      const { standIns } = setupOf(graph).catalogue;
      for (const name of siblings) if (!standIns.has(name)) names.set(name, `${prefix}+${name}`);
      for (const [replaced, replacement] of replacementsOf(await graph.get(moduleNamesNode, ""))) {
        if (replaced.startsWith(`${prefix}+`)) names.set(replaced.slice(prefix.length + 1), replacement);
      }
      return new RepositoryMapping(names, canonical);
    }
    case "workspace": {
      const main = await namesOf("");
      const renames = await renamesOf(graph, canonical);
      return new RepositoryMapping(
        new Map([...main, ...Array.from(renames, ([from, to]) => [from, main.get(to) ?? to] as const)]),
      );
    }
  }
}

/** A repository's `repo_mapping`. One that is overridden need not be declared. */
async function renamesOf(graph: Graph, name: string): Promise<ReadonlyMap<string, string>> {
  try {
    return (await findInWorkspace(graph, name))?.renames ?? new Map();
  } catch (error) {
    const isUndeclared = error instanceof BuildError && error.diagnostic.code === "no-such-repository";
    if (isUndeclared && (await overriddenDirectory(graph, name))) return new Map();
    throw error;
  }
}

/** Beside a WORKSPACE file, a name that no module supplies stands for itself. */
async function mainMapping(graph: Graph): Promise<RepositoryMapping> {
  const { module, workspace, isFallback } = graph.read(rootFilesNode, null);
  const names = new Map(module ? (await graph.get(moduleNamesNode, "")).names : []);
  try {
    const own = declaredWorkspaceName(graph);
    if (own && !(module && names.has(own))) names.set(own, "");
  } catch (error) {
    if (!isFallback || !(error instanceof BuildError)) throw error;
  }
  return new RepositoryMapping(names, module && !workspace ? "" : undefined);
}
