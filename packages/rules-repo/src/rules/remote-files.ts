/** What a registry adds to a module's own files. */
import { attr, type RepositoryContext, type RepositoryValues } from "@buildgraph/core";
import { fileNameOf } from "../url.ts";

export const REMOTE_ATTRIBUTES = {
  remote_file_urls: attr.stringListDict(),
  remote_file_integrity: attr.stringDict(),
  remote_patches: attr.stringDict(),
  remote_patch_strip: attr.int(),
  remote_module_file_urls: attr.stringList(),
  remote_module_file_integrity: attr.string(),
};

type Context = RepositoryContext<RepositoryValues<typeof REMOTE_ATTRIBUTES>>;

/** Lays the overlay over the files, applies the patches, and puts the registry's MODULE.bazel in place. */
export async function applyRemoteFiles(ctx: Context): Promise<void> {
  const { attr: values } = ctx;
  const download = (path: string, urls: readonly string[], integrity: string | undefined): Promise<unknown> =>
    ctx.tools.download(ctx.graph, { urls, integrity, output: ctx.output(path), executable: true });
  for (const [path, urls] of values.remote_file_urls)
    await download(path, urls, values.remote_file_integrity.get(path));
  for (const [url, integrity] of values.remote_patches) {
    const folder = ".buildgraph-patches";
    const file = ctx.path(`${folder}/${fileNameOf(url) || "patch"}`);
    await download(file, [url], integrity);
    await ctx.tools.patch(file, ctx.directory, values.remote_patch_strip);
    ctx.delete(folder);
  }
  if (values.remote_module_file_urls.length > 0) {
    await download("MODULE.bazel", values.remote_module_file_urls, values.remote_module_file_integrity);
  }
}
