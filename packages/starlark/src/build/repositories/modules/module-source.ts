import { resolve } from "node:path";
import {
  BuildError,
  defineNode,
  type Graph,
  type NodeKind,
  observed,
  type PublishedModule,
  repositoryDirectoryNode,
  repositoryToolsOf,
  setupOf,
} from "@buildgraph/core";
import { overriddenDirectories } from "../flags.ts";
import { emptyModuleFile, type ModuleFile, type Override } from "./module-file.ts";
import { moduleRepository } from "./names.ts";
import { patchedModuleText } from "./override-patches.ts";
import { rootModuleNode, runModuleFile } from "./run-module-file.ts";

/** How the flags, or else the root module, override a module. A local path is absolute. */
export function overrideOf(graph: Graph, name: string): Override | undefined {
  const root = graph.read(rootModuleNode, null);
  const repositories = overriddenDirectories(graph, "override_repository");
  const apparent = root.dependencies.find((dependency) => dependency.name === name)?.repositoryName ?? name;
  const path =
    [moduleRepository(name), `${name}~`, apparent].map((each) => repositories.get(each)).find(Boolean) ??
    overriddenDirectories(graph, "override_module").get(name);
  if (path) return { kind: "local", path };
  const override = root.overrides.get(name);
  return override?.kind === "local" ? { kind: "local", path: resolve(setupOf(graph).root, override.path) } : override;
}

/** Whether a module's files come from somewhere other than a registry, so that it has no version to select. */
export function bypassesRegistry(override: Override | undefined): boolean {
  return override !== undefined && !("registry" in override);
}

/** A module other than the root. */
export interface FoundModule {
  readonly file: ModuleFile;
  /** Absent if it is overridden. */
  readonly published?: PublishedModule;
  /** A directory that was put in its place has no MODULE.bazel, so nothing says what it depends on. */
  readonly isUndeclared?: boolean;
}

/** By `name@version`, where the version is empty if the module bypasses the registry. */
export const foundModuleNode: NodeKind<string, FoundModule> = defineNode({
  name: "MODULE.bazel",
  describe: (key) => `the module ${key}`,
  async compute(key, graph) {
    const [name = "", version = ""] = key.split("@");
    const override = overrideOf(graph, name);
    if (bypassesRegistry(override)) {
      const directory = await graph.get(repositoryDirectoryNode, moduleRepository(name));
      const path = `${directory}/MODULE.bazel`;
      const content = observed.contents(graph, path);
      if (!content) return { file: { ...emptyModuleFile(), name, repositoryName: name }, isUndeclared: true };
      return { file: checked(runModuleFile(graph, { path, content, directory }, false), name, path) };
    }
    if (version === "")
      throw new BuildError("no-such-module", "a bazel_dep needs a version, unless the module is overridden");
    const registry = override && "registry" in override ? override.registry : undefined;
    const published = await repositoryToolsOf(graph).findModule(graph, { name, version }, registry);
    const content =
      override?.kind === "single"
        ? await patchedModuleText(graph, { name, version }, published.text, override)
        : published.text;
    const file = runModuleFile(graph, { path: published.url, content }, false);
    return { file: checked(file, name, published.url), published };
  },
});

function checked(file: ModuleFile, name: string, path: string): ModuleFile {
  if (file.name === name || file.name === "") return { ...file, name };
  throw new BuildError("invalid-module", `${path} declares the module '${file.name}', not '${name}'`);
}
