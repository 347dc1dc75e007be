/** What is done to fetched files to make them a repository: a BUILD file, and patches. */
import { readFileSync } from "node:fs";
import { attr, type RepositoryContext, type RepositoryValues } from "@buildgraph/core";
import { refuse } from "../failure.ts";

export const BUILD_FILE_ATTRIBUTES = {
  build_file: attr.labelName(),
  build_file_content: attr.string(),
  workspace_file: attr.labelName(),
  workspace_file_content: attr.string(),
};

export const PATCH_ATTRIBUTES = {
  patches: attr.labelNames(),
  patch_tool: attr.string(),
  patch_args: attr.stringList(),
  patch_strip: attr.int(),
  patch_cmds: attr.stringList(),
  patch_cmds_win: attr.stringList(),
};

/** Writes the BUILD file that the attributes give. A repository's own WORKSPACE file is never read, so none is written. */
export async function writeBuildFile(
  ctx: RepositoryContext<RepositoryValues<typeof BUILD_FILE_ATTRIBUTES>>,
): Promise<void> {
  const { build_file: file, build_file_content: content } = ctx.attr;
  if (file && content) refuse("give either build_file or build_file_content, not both");
  if (file || content) ctx.write("BUILD.bazel", file ? readFileSync(await ctx.locate(file)) : content);
}

export async function applyPatches(ctx: RepositoryContext<RepositoryValues<typeof PATCH_ATTRIBUTES>>): Promise<void> {
  const { patches, patch_tool: tool, patch_args: given, patch_strip: strip, patch_cmds: commands } = ctx.attr;
  const args = given.some((arg) => /^-p|^--strip/.test(arg)) ? given : [`-p${strip}`, ...given];
  const isPlain = tool === "" && args.every((arg) => /^-p\d+$/.test(arg));
  for (const label of patches) {
    const file = await ctx.locate(label);
    if (isPlain) await ctx.tools.patch(file, ctx.directory, Number(args.at(-1)?.slice(2)));
    else await run(ctx, `the patch ${label}`, ["bash", "-c", 'exec "$@" <"$0"', file, tool || "patch", ...args]);
  }
  for (const command of commands) await run(ctx, `the patch command '${command}'`, ["bash", "-c", command]);
}

async function run(ctx: RepositoryContext<unknown>, what: string, argv: readonly string[]): Promise<void> {
  const { exitCode, stdout, stderr } = await ctx.execute(argv, { isLocal: true });
  if (exitCode !== 0) refuse(`${what} failed with exit code ${exitCode}:\n${stdout}${stderr}`.trimEnd());
}
