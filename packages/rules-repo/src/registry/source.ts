import { resolve } from "node:path";
import {
  BuildError,
  type Graph,
  type ModuleVersion,
  observed,
  type PublishedModule,
  workspaceFlag,
} from "@buildgraph/core";
import { z } from "zod";
import { reasonOf } from "../failure.ts";
import { gitRepository } from "../rules/git.ts";
import { httpArchive } from "../rules/http.ts";
import { localRepository } from "../rules/local.ts";
import { shown } from "../url.ts";
import { localPath, type ReadOptions, readRegistryFile } from "./files.ts";

const checksums = z.record(z.string(), z.string()).default({});

const REGISTRY = z.object({ mirrors: z.array(z.string()).default([]), module_base_path: z.string().default("") });
const METADATA = z.object({ yanked_versions: z.union([checksums, z.tuple([])]).default({}) });
const PATCHED = {
  strip_prefix: z.string().optional(),
  patches: checksums,
  patch_strip: z.int().default(0),
  overlay: checksums,
};
const SOURCE = z.discriminatedUnion("type", [
  z.object({
    ...PATCHED,
    type: z.literal("archive").optional(),
    url: z.string(),
    mirror_urls: z.array(z.string()).default([]),
    integrity: z.string().min(1),
    archive_type: z.string().optional(),
  }),
  z.object({
    ...PATCHED,
    type: z.literal("git_repository"),
    remote: z.string(),
    commit: z.string().optional(),
    tag: z.string().optional(),
    init_submodules: z.boolean().optional(),
  }),
  z.object({ type: z.literal("local_path"), path: z.string() }),
]);

/** The call that fetches a module, as its `source.json` describes it. */
export async function sourceOf(
  graph: Graph,
  registry: string,
  module: ModuleVersion,
): ReturnType<PublishedModule["source"]> {
  await refuseYanked(graph, registry, module);
  const folder = `${registry}/modules/${module.name}/${module.version}`;
  const source = await readJson(graph, `${folder}/source.json`, SOURCE);
  const settings = await readJson(graph, `${registry}/bazel_registry.json`, REGISTRY, { optional: true });
  if (source.type === "local_path") {
    const isAbsolute = [settings.module_base_path, source.path].some((path) => path.startsWith("/"));
    if (!isAbsolute && !registry.startsWith("file:")) {
      throw unusable(`${folder}/source.json`, "only a registry on disk may give a relative path");
    }
    const path = resolve(isAbsolute ? "/" : localPath(registry), settings.module_base_path, source.path);
    return { rule: localRepository, attributes: { path } };
  }
  const common = {
    strip_prefix: source.strip_prefix,
    remote_patches: new Map(Object.entries(source.patches).map(([name, sum]) => [`${folder}/patches/${name}`, sum])),
    remote_patch_strip: source.patch_strip,
    remote_file_urls: new Map(Object.keys(source.overlay).map((name) => [name, [`${folder}/overlay/${name}`]])),
    remote_file_integrity: source.overlay,
  };
  if (source.type === "git_repository") {
    const { remote, commit, tag, init_submodules } = source;
    return { rule: gitRepository, attributes: { ...common, remote, commit, tag, init_submodules } };
  }
  const mirrored = settings.mirrors.map(
    (mirror) => `${mirror.replace(/\/$/, "")}/${source.url.replace(/^\w+:\/+/, "")}`,
  );
  const urls = [...mirrored, source.url, ...source.mirror_urls];
  return { rule: httpArchive, attributes: { ...common, urls, integrity: source.integrity, type: source.archive_type } };
}

async function refuseYanked(graph: Graph, registry: string, { name, version }: ModuleVersion): Promise<void> {
  const url = `${registry}/modules/${name}/metadata.json`;
  const { yanked_versions: yanked } = await readJson(graph, url, METADATA, { key: version, optional: true });
  const reason = new Map(Object.entries(yanked)).get(version);
  if (reason === undefined) return;
  const allowed = [
    ...workspaceFlag<readonly string[]>(graph, "allow_yanked_versions"),
    ...(observed.variable(graph, "BZLMOD_ALLOW_YANKED_VERSIONS")?.split(",") ?? []),
  ];
  if (allowed.includes("all") || allowed.includes(`${name}@${version}`)) return;
  throw new BuildError("yanked-version", `the module ${name}@${version} has been yanked: ${reason}`, {
    hint: `ask for a later version, or pass --allow_yanked_versions=${name}@${version}`,
  });
}

async function readJson<T>(graph: Graph, url: string, schema: z.ZodType<T>, options: ReadOptions = {}): Promise<T> {
  const text = await readRegistryFile(graph, url, options);
  try {
    if (text === undefined && !options.optional) throw new Error("it does not exist");
    return schema.parse(JSON.parse(text?.trim() || "{}"));
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    throw unusable(url, issue ? `${issue.path.join(".")}: ${issue.message}` : reasonOf(error));
  }
}

function unusable(url: string, reason: string): BuildError {
  return new BuildError("invalid-registry", `cannot use the registry's file ${shown(url)}: ${reason}`, {
    transient: !url.startsWith("file:"),
  });
}
