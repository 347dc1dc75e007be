import { asBuildError, BuildError } from "../../diagnostic/diagnostic.ts";
import { sha256 } from "../../files/digest.ts";
import { acquireLock } from "../../files/lock.ts";
import { observed } from "../../files/observer.ts";
import type { Graph } from "../../graph/node-kind.ts";
import { repositoryPrefix } from "../../label/repository-mapping.ts";
import { setupOf } from "../setup.ts";
import { inputsHold } from "./inputs.ts";
import { RepositoryContext } from "./repository-context.ts";
import type { RepositoryDeclaration } from "./repository-rule.ts";
import { RepositoryStore, type StoredRepository } from "./repository-store.ts";

/**
 * The directory of a declared repository. It is fetched unless an earlier fetch, by any process, was of the same
 * declaration and read nothing that has since changed. Call this from one node per repository. Its errors start
 * with `failure`.
 */
export async function fetchRepository(
  graph: Graph,
  declaration: RepositoryDeclaration,
  failure = `cannot fetch ${repositoryPrefix(declaration.name)}`,
): Promise<string> {
  const { name, originalName, rule, attributes, location } = declaration;
  const { definition } = rule;
  const store = new RepositoryStore(setupOf(graph).outputBase, name);
  const ctx = new RepositoryContext(graph, declaration, store.directory);
  try {
    if ("locate" in definition) return await definition.locate(ctx);
    const version = typeof definition.version === "function" ? await definition.version(graph) : definition.version;
    const key = sha256(JSON.stringify([rule.name, version, originalName, attributes], withEntries));
    const { view, markerFile } = await bringUpToDate(ctx, store, key, async () => definition.fetch(ctx));
    observed.fileType(graph, view);
    observed.fileType(graph, markerFile);
    return view;
  } catch (error) {
    const { diagnostic } = asBuildError(error).within({ location }, `${failure}: `);
    const { code, message, severity: _, ...details } = diagnostic;
    // Any program that the rule ran may have failed for a passing reason.
    throw new BuildError(code === "io" ? "fetch-failed" : code, message, { ...details, transient: true });
  }
}

async function bringUpToDate(
  ctx: RepositoryContext,
  store: RepositoryStore,
  key: string,
  fetch: () => Promise<void>,
): Promise<StoredRepository> {
  const usable = async (): Promise<StoredRepository | undefined> => {
    const stored = store.current();
    return stored?.key === key && (await inputsHold(ctx.graph, stored.inputs)) ? stored : undefined;
  };
  const stored = await usable();
  if (stored) return stored;
  const release = await acquireLock(store.lock, ctx.graph.signal, (pid) => ctx.progress(`waiting for process ${pid}`));
  try {
    return (
      (await usable()) ??
      (await store.replace(async () => {
        ctx.progress("starting");
        await fetch();
        return { key, inputs: ctx.inputs };
      }))
    );
  } finally {
    release();
  }
}

function withEntries(_key: string, value: unknown): unknown {
  return value instanceof Map ? [...value] : value;
}
