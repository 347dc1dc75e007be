import { type Graph, type Label, locateSourceFile, observed, setupOf, sha256 } from "@buildgraph/core";
import { moduleNode } from "../loading/module-node.ts";

/** Changes when a `.bzl` file does, or any that it loads. */
export async function codeDigest(graph: Graph, label: Label): Promise<string> {
  const parts = [String(label), setupOf(graph).catalogue.modules.get(label)];
  for (const file of (await graph.get(moduleNode, label)).files.toArray()) {
    parts.push(String(file), observed.digest(graph, await locateSourceFile(graph, file)));
  }
  return sha256(JSON.stringify(parts));
}
