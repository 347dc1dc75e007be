import { resolve } from "node:path";
import { attr, defineRepositoryRule, observed, type RepositoryContext, type RepositoryRule } from "@buildgraph/core";
import { refuse } from "../failure.ts";
import { BUILD_FILE_ATTRIBUTES, writeBuildFile } from "./finishing.ts";

const PATH = { path: attr.string({ mandatory: true }) };

function directoryOf(ctx: RepositoryContext<{ readonly path: string }>): string {
  const directory = ctx.path(resolve(ctx.workspaceRoot, ctx.attr.path));
  ctx.watch(directory, "type");
  return observed.fileType(ctx.graph, directory) === "directory"
    ? directory
    : refuse(`${directory} is not a directory`);
}

export const localRepository: RepositoryRule = defineRepositoryRule({
  name: "local_repository",
  attrs: PATH,
  locate: directoryOf,
});

export const newLocalRepository: RepositoryRule = defineRepositoryRule({
  name: "new_local_repository",
  attrs: { ...PATH, ...BUILD_FILE_ATTRIBUTES },
  async fetch(ctx) {
    const directory = directoryOf(ctx);
    ctx.watch(directory, "listing");
    for (const { name } of observed.listing(ctx.graph, directory)) ctx.link(`${directory}/${name}`, name);
    // Even an empty BUILD file makes a package.
    if (!ctx.attr.build_file) ctx.write("BUILD.bazel", "");
    await writeBuildFile(ctx);
  },
});
