import { readFileSync } from "node:fs";
import {
  attr,
  type DownloadRequest,
  defineRepositoryRule,
  type RepositoryContext,
  type RepositoryRule,
  type RepositoryValues,
} from "@buildgraph/core";
import { authorizationFor, parseNetrc, userNetrc } from "../download/netrc.ts";
import { refuse } from "../failure.ts";
import { fileNameOf } from "../url.ts";
import { applyPatches, BUILD_FILE_ATTRIBUTES, PATCH_ATTRIBUTES, writeBuildFile } from "./finishing.ts";
import { applyRemoteFiles, REMOTE_ATTRIBUTES } from "./remote-files.ts";

const DOWNLOAD_ATTRIBUTES = {
  url: attr.string(),
  urls: attr.stringList(),
  sha256: attr.string(),
  integrity: attr.string(),
  canonical_id: attr.string(),
  netrc: attr.string(),
  auth_patterns: attr.stringDict(),
};

type DownloadContext = RepositoryContext<RepositoryValues<typeof DOWNLOAD_ATTRIBUTES>>;

function requestOf(ctx: DownloadContext, output: string): DownloadRequest {
  const { url, sha256, integrity, canonical_id: canonicalId, netrc: file, auth_patterns: patterns } = ctx.attr;
  const urls = url ? [url, ...ctx.attr.urls] : ctx.attr.urls;
  if (urls.length === 0) refuse("give at least one of url and urls");
  const netrc = file ? parseNetrc(readFileSync(ctx.path(file), "utf8")) : userNetrc(ctx.environment);
  const authorization = new Map<string, string>();
  for (const each of urls) {
    const { host = "", hostname = "", username = "" } = URL.parse(each) ?? {};
    const header = authorizationFor(netrc, hostname, patterns.get(host) ?? patterns.get(hostname));
    if (header && !username) authorization.set(each, header);
  }
  const onProgress = (message: string): void => ctx.progress(message);
  return { urls, output: ctx.output(output), sha256, integrity, canonicalId, authorization, onProgress };
}

function archiveRule(name: string): RepositoryRule {
  return defineRepositoryRule({
    name,
    attrs: {
      ...DOWNLOAD_ATTRIBUTES,
      ...BUILD_FILE_ATTRIBUTES,
      ...PATCH_ATTRIBUTES,
      ...REMOTE_ATTRIBUTES,
      type: attr.string(),
      strip_prefix: attr.string(),
      add_prefix: attr.string(),
    },
    async fetch(ctx) {
      const { type, strip_prefix: stripPrefix, add_prefix: addPrefix } = ctx.attr;
      const request = requestOf(ctx, ".buildgraph-download");
      const fileName = fileNameOf(request.urls[0] as string) + (type && `.${type}`);
      await ctx.tools.download(ctx.graph, request);
      ctx.progress(`unpacking ${fileName}`);
      await ctx.tools.extract(ctx.graph, {
        archive: request.output,
        directory: ctx.outputDirectory(addPrefix),
        fileName,
        stripPrefix,
      });
      ctx.delete(request.output);
      await writeBuildFile(ctx);
      await applyRemoteFiles(ctx);
      await applyPatches(ctx);
    },
  });
}

export const httpArchive: RepositoryRule = archiveRule("http_archive");
export const newHttpArchive: RepositoryRule = archiveRule("new_http_archive");

/** Downloads into a package, whose target `file` stands for the file. `extra` is more of its BUILD file. */
async function fetchFile(
  ctx: DownloadContext,
  folder: string,
  name: string,
  executable: boolean,
  extra = "",
): Promise<void> {
  const path = ctx.path(`${folder}/${name}`);
  if (!path.startsWith(ctx.path(folder).concat("/")) || ["BUILD", "BUILD.bazel"].includes(name)) {
    refuse(`'${name}' cannot be the name of the downloaded file`);
  }
  await ctx.tools.download(ctx.graph, { ...requestOf(ctx, path), executable });
  const group = `filegroup(name = "file", srcs = [${JSON.stringify(name)}])`;
  ctx.write(`${folder}/BUILD`, `package(default_visibility = ["//visibility:public"])\n${group}\n${extra}`);
}

export const httpFile: RepositoryRule = defineRepositoryRule({
  name: "http_file",
  attrs: {
    ...DOWNLOAD_ATTRIBUTES,
    downloaded_file_path: attr.string({ default: "downloaded" }),
    executable: attr.bool(),
  },
  fetch: (ctx) => fetchFile(ctx, "file", ctx.attr.downloaded_file_path, ctx.attr.executable),
});

export const httpJar: RepositoryRule = defineRepositoryRule({
  name: "http_jar",
  attrs: { ...DOWNLOAD_ATTRIBUTES, downloaded_file_name: attr.string({ default: "downloaded.jar" }) },
  fetch: (ctx) =>
    fetchFile(ctx, "jar", ctx.attr.downloaded_file_name, false, 'java_import(name = "jar", jars = [":file"])\n'),
});
