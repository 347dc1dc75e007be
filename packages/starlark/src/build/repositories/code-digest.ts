import { type Graph, type Label, locateSourceFile, observed, setupOf, sha256 } from "@buildgraph/core";
import { moduleNode } from "../loading/module-node.ts";

/** Changes when a `.bzl` file does, or any that it loads. */
export async function codeDigest(graph: Graph, label: Label): Promise<string> {
  // A stand-in may load others of its repository, and none of them has a file.
  const standIns = [...setupOf(graph).catalogue.modules].filter(([{ repository }]) => repository === label.repository);
  const parts = [String(label), ...standIns.map(([, source]) => (typeof source === "string" ? source : undefined))];
  for (const file of (await graph.get(moduleNode, label)).files.toArray()) {
    parts.push(String(file), observed.digest(graph, await locateSourceFile(graph, file)));
  }
  return sha256(JSON.stringify(parts));
}
