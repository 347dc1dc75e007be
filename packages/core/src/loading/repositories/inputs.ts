import { BuildError } from "../../diagnostic/diagnostic.ts";
import { sha256 } from "../../files/digest.ts";
import { OBSERVER, observed } from "../../files/observer.ts";
import { CycleError } from "../../graph/cycle.ts";
import type { Graph } from "../../graph/node-kind.ts";
import { type Label, PackageId } from "../../label/label.ts";
import { setupOf, workspaceFlag } from "../setup.ts";
import { locateSourceFile } from "../source-file.ts";

/** What a fetch can come to depend on about a path. */
export type PathAspect = "type" | "contents" | "listing";

/** Something that a fetch learned of the world, in a form that a later process can check. */
export type FetchInput = readonly [
  kind: PathAspect | "variable" | "flag" | "label",
  subject: string,
  value: string | null,
];

/** Variables by name. */
export type Variables = Readonly<Record<string, string | undefined>>;

function flaggedVariables(graph: Graph): Variables {
  const entries = workspaceFlag<readonly string[]>(graph, "repo_env").flatMap((entry) => {
    const equals = entry.indexOf("=");
    // A bare name passes the caller's value on, as happens anyway.
    if (equals < 0) return [];
    return [equals === 0 ? [entry.slice(1), undefined] : [entry.slice(0, equals), entry.slice(equals + 1)]];
  });
  return Object.fromEntries(entries);
}

/** The variables that fetching runs with, `--repo_env` included. Reading them here makes no dependency on them. */
export function fetchEnvironment(graph: Graph): Variables {
  return { ...graph.service(OBSERVER).surroundings.environment, ...flaggedVariables(graph) };
}

export function lookAt(graph: Graph, kind: PathAspect | "variable" | "flag", subject: string): string | null {
  switch (kind) {
    case "variable": {
      const flagged = flaggedVariables(graph);
      return (Object.hasOwn(flagged, subject) ? flagged[subject] : observed.variable(graph, subject)) ?? null;
    }
    case "flag":
      return String(workspaceFlag(graph, subject));
    case "type":
      return observed.fileType(graph, subject);
    case "contents":
      return observed.digest(graph, subject) ?? observed.fileType(graph, subject);
    case "listing":
      return sha256(JSON.stringify(observed.listing(graph, subject)));
  }
}

/** A plain path in a WORKSPACE file is a label of `//external`, whose files are those of the workspace. */
export async function locateInput(graph: Graph, label: Label): Promise<string> {
  const isPlain = label.repository === "" && label.packageName === "external";
  return isPlain ? `${setupOf(graph).root}/${label.name}` : locateSourceFile(graph, label);
}

export function labelSubject({ repository, packageName, name }: Label): string {
  return JSON.stringify([repository, packageName, name]);
}

/** Checks in order, so that a repository is brought up to date before any file in it is looked at. */
export async function inputsHold(graph: Graph, inputs: readonly FetchInput[]): Promise<boolean> {
  for (const [kind, subject, value] of inputs) {
    if (value !== (kind === "label" ? await locateSubject(graph, subject) : lookAt(graph, kind, subject))) return false;
  }
  return true;
}

async function locateSubject(graph: Graph, subject: string): Promise<string | null> {
  const [repository, packageName, name] = JSON.parse(subject) as [string, string, string];
  try {
    return await locateInput(graph, PackageId.of(repository, packageName).label(name));
  } catch (error) {
    // The rule may no longer ask for it.
    if (error instanceof BuildError && !(error instanceof CycleError)) return null;
    throw error;
  }
}
