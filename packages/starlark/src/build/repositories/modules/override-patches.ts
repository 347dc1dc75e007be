import {
  attr,
  defineRepositoryRule,
  fetchRepository,
  type Graph,
  type LabelContext,
  type ModuleVersion,
  observed,
  PackageId,
  RepositoryMapping,
  sha256,
} from "@buildgraph/core";
import { declarationOf } from "../declarations.ts";
import type { UncheckedCall } from "./module-file.ts";
import { moduleRepository } from "./names.ts";
import { rootModuleNode } from "./run-module-file.ts";

const FILE = "MODULE.bazel";

/** Where an override's labels are read: the main repository alone, whose full mapping may need the very module. */
export function overrideContext(graph: Graph): LabelContext {
  const own = new Map([[graph.read(rootModuleNode, null).repositoryName, ""]]);
  return { packageId: PackageId.of("", ""), mapping: new RepositoryMapping(own, "") };
}

/** A registry's MODULE.bazel as the patches of a `single_version_override` leave it. The module is not fetched. */
export async function patchedModuleText(
  graph: Graph,
  { name, version }: ModuleVersion,
  text: string,
  { given: { patches, patch_strip }, location }: UncheckedCall,
): Promise<string | Uint8Array> {
  if (!Array.isArray(patches) || patches.length === 0) return text;
  const rule = defineRepositoryRule({
    name: "single_version_override",
    version: sha256(text),
    attrs: { patches: attr.labelNames(), patch_strip: attr.int() },
    async fetch(ctx) {
      ctx.write(FILE, text);
      for (const label of ctx.attr.patches.filter(({ repository }) => repository === "")) {
        await ctx.tools.patch(await ctx.locate(label), ctx.directory, ctx.attr.patch_strip, FILE);
      }
    },
  });
  const call = { name, rule, given: { patches, patch_strip }, location };
  // No repository's own name starts with a dot.
  const declaration = declarationOf(call, `${moduleRepository(name, version)}+.module`, overrideContext(graph));
  const directory = await fetchRepository(graph, declaration, `cannot patch its ${FILE}`);
  return observed.contents(graph, `${directory}/${FILE}`) ?? "";
}
