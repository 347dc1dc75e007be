/** The repositories that an extension declared, as text, so that a later process need not run it again. */
import { BuildError, type Graph, Label, type Location, PackageId, RepositoryRule, setupOf } from "@buildgraph/core";
import { moduleNode } from "../../loading/module-node.ts";
import type { RepositoryCall } from "../declarations.ts";
import { StarlarkRepositoryRule } from "../definitions.ts";

/** A call whose rule is yet to be loaded. A pack's rule has no file. */
export interface StoredCall extends Omit<RepositoryCall, "rule"> {
  readonly rule: string;
  readonly file: Label | undefined;
}

/** JSON that keeps labels and dicts. */
export function encode(value: unknown): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, key, item) {
    const original = this[key];
    if (original instanceof Label) return { "@label": [original.repository, original.packageName, original.name] };
    return original instanceof Map ? { "@dict": [...original] } : item;
  });
}

export function encodeCalls(calls: Iterable<RepositoryCall>): string {
  const stored = Array.from(calls, ({ rule, ...call }): StoredCall => {
    if (!(rule instanceof StarlarkRepositoryRule)) return { ...call, rule: rule.name, file: undefined };
    if (rule.exportedName) return { ...call, rule: rule.exportedName, file: rule.label };
    throw new BuildError("invalid-module", "a repository rule must be assigned to a global of its .bzl file", {
      location: call.location,
    });
  });
  return encode(stored);
}

export function decodeCalls(text: string): StoredCall[] {
  return JSON.parse(text, (_, item) => {
    const label = item?.["@label"];
    if (label) return PackageId.of(label[0], label[1]).label(label[2]);
    return item?.["@dict"] ? new Map(item["@dict"]) : item;
  });
}

/** A repository rule by its name in a file, or without one, among those of the packs. */
export async function loadRule(
  graph: Graph,
  file: Label | undefined,
  name: string,
  location?: Location,
): Promise<RepositoryRule> {
  const { modules, repositoryRules } = setupOf(graph).catalogue;
  const packed = (): unknown[] => [
    ...repositoryRules.values(),
    ...[...modules.values()].flatMap((module) => (typeof module === "object" ? Object.values(module) : [])),
  ];
  const rule = file
    ? await loadGlobal(graph, file, name, location)
    : packed().find((each) => each instanceof RepositoryRule && each.name === name);
  if (rule instanceof RepositoryRule) return rule;
  const message = file ? `${file} has no repository rule '${name}'` : `no rule pack of this workspace provides ${name}`;
  throw new BuildError("invalid-module", message, { location });
}

export async function loadGlobal(graph: Graph, file: Label, name: string, location?: Location): Promise<unknown> {
  try {
    return (await graph.get(moduleNode, file)).globals.get(name);
  } catch (error) {
    throw error instanceof BuildError ? error.within({ location }, `cannot load '${file}': `) : error;
  }
}
