import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Graph } from "../graph/node-kind.ts";
import { Label } from "../label/label.ts";
import { RepositoryStore } from "../loading/repositories/repository-store.ts";
import { repositoryDirectoryNode } from "../loading/repository.ts";
import { analyzePatterns } from "./analyze.ts";
import type { RequestOptions } from "./options.ts";
import type { Request, Result } from "./request.ts";

/** The options of `Workspace.fetch`. */
export interface FetchOptions extends RequestOptions {
  /** Repositories to fetch whether or not a target needs them, as `@name` or `@@canonical_name`. */
  readonly repositories?: readonly string[] | undefined;
  /** Fetch every repository that the workspace declares. */
  readonly all?: boolean | undefined;
  /** Fetch again those that are up to date. */
  readonly force?: boolean | undefined;
}

/** What `Workspace.fetch` returns. */
export interface FetchResult extends Result {
  /** The directory of each repository that was asked for or has a needed target, by canonical name. */
  readonly repositories: ReadonlyMap<string, string>;
}

export async function fetch(
  request: Request,
  patterns: readonly string[],
  options: FetchOptions,
): Promise<Omit<FetchResult, keyof Result>> {
  const { outputBase } = request.state.setup;
  const fetchAll = (): Promise<Map<string, string>> =>
    request.inGraph(async (graph) => {
      const names = await wantedRepositories(request, graph, patterns, options);
      const outcomes = await graph.settleAll(repositoryDirectoryNode, names);
      const directories = new Map<string, string>();
      for (const [index, outcome] of outcomes.entries()) {
        if (outcome.ok) directories.set(names[index] as string, outcome.value);
        else request.fail(outcome.error);
      }
      return directories;
    });
  // Only fetching tells which repositories are needed, so a forced fetch notes which of them were new.
  const fresh = new Set<string>();
  const listening = Promise.resolve();
  request.state.calls.set(listening, (event) => event.type === "repository-progress" && fresh.add(event.repository));
  const repositories = await fetchAll().finally(() => request.state.calls.delete(listening));
  if (!options.force || request.failed) return { repositories };
  for (const name of repositories.keys()) if (!fresh.has(name)) new RepositoryStore(outputBase, name).forget();
  return { repositories: await fetchAll() };
}

async function wantedRepositories(
  request: Request,
  graph: Graph,
  patterns: readonly string[],
  { repositories = [], all }: FetchOptions,
): Promise<string[]> {
  const { loader, catalogue } = request.state.setup;
  const context = await request.labelContext(graph);
  const names = repositories.map((name) => {
    if (/^@@?[^/:]+$/.test(name)) return Label.parse(`${name}//:all`, context).repository;
    throw new BuildError("invalid-flag", `'${name}' does not name a repository`, { hint: "write @name or @@name" });
  });
  if (all) names.push(...((await loader.repositories?.names(graph)) ?? []));
  const analysis = patterns.length > 0 ? await analyzePatterns(request, graph, patterns) : undefined;
  for (const { label, dependencies } of analysis?.reachable ?? []) {
    names.push(label.repository, ...dependencies.map((dependency) => dependency.label.repository));
  }
  return [...new Set(names)].filter((name) => name !== "" && !catalogue.standIns.has(name));
}
