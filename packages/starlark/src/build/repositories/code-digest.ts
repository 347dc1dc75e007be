import { type Graph, locateSourceFile, observed, repositoryMappingNode, setupOf, sha256 } from "@buildgraph/core";
import type { ModuleScope } from "../loading/module-scope.ts";

/** Changes when a `.bzl` file does, or any that it loads, or what a repository name written in them stands for. */
export async function codeDigest(graph: Graph, { file, files }: Pick<ModuleScope, "file" | "files">): Promise<string> {
  const parts: unknown[] = [file.label, file.label && setupOf(graph).catalogue.modules.get(file.label)];
  for (const label of files.toArray()) {
    const text = new TextDecoder().decode(observed.contents(graph, await locateSourceFile(graph, label)));
    const mapping = await graph.get(repositoryMappingNode, label.repository);
    parts.push(
      label,
      sha256(text),
      Array.from(text.matchAll(/(?<=["']@)[\w.-]+/g), ([name]) => mapping.resolve(name)),
    );
  }
  return sha256(JSON.stringify(parts));
}
