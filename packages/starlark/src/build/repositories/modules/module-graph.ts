import { BuildError, defineNode, type Graph, type NodeKind, setupOf } from "@buildgraph/core";
import type { Dependency, ModuleFile } from "./module-file.ts";
import { bypassesRegistry, type FoundModule, foundModuleNode, overrideOf } from "./module-source.ts";
import { moduleRepository, parseCanonicalName } from "./names.ts";
import { rootModuleNode } from "./run-module-file.ts";
import { type Candidate, type Requirement, select } from "./selection.ts";

/** A selected module. */
export interface SelectedModule {
  /** Or why it cannot be had just now, which is an error only for what needs it. */
  readonly found: FoundModule | BuildError;
  /** The canonical name of each module that it depends on. */
  readonly dependencies: ReadonlyMap<Dependency, string>;
}

/** The codes of errors that a network, or leave to use it, would put right. */
const UNAVAILABLE = new Set(["fetch-disabled", "registry-unreachable", "download-failed"]);

interface Discovered extends Candidate {
  level: number | undefined;
  found: FoundModule | BuildError;
  readonly requirements: (Requirement & { readonly dependency: Dependency })[];
}

/** Every selected module by canonical name, breadth first from the root. Its key is `null`. */
export const moduleGraphNode: NodeKind<null, ReadonlyMap<string, SelectedModule>> = defineNode({
  name: "module graph",
  describe: () => "the selection of module versions",
  async compute(_, graph) {
    const file = graph.read(rootModuleNode, null);
    const root: Discovered = { name: file.name, version: "", level: 0, found: { file }, requirements: [] };
    const candidates = await discover(graph, root, file);
    const coexisting = new Map<string, readonly string[]>();
    for (const { name } of candidates) {
      const override = overrideOf(graph, name);
      if (override?.kind === "multiple") coexisting.set(name, override.versions);
    }
    const canonical = (module: Candidate): string =>
      module === root ? "" : moduleRepository(module.name, coexisting.has(module.name) ? module.version : "");
    const entries = Array.from(select(root, candidates, coexisting), ([module, choices]): [string, SelectedModule] => {
      const { found, requirements } = module as Discovered;
      const dependencies = new Map(
        requirements.map(({ dependency }, index) => [dependency, canonical(choices[index] as Candidate)]),
      );
      return [canonical(module), { found, dependencies }];
    });
    const unreached = entries
      .map(([, { found }]) => found)
      .find((found) => found instanceof BuildError && found.diagnostic.code !== "fetch-disabled");
    if (unreached instanceof BuildError) {
      const message = `going on without the modules that cannot be reached: ${unreached.message}`;
      setupOf(graph).emit({ type: "print", message, location: unreached.diagnostic.location });
    }
    return new Map(entries);
  },
});

/** Reads the MODULE.bazel of every version that anything asks for, a layer at a time. */
async function discover(graph: Graph, root: Discovered, rootFile: ModuleFile): Promise<Discovered[]> {
  const { standIns } = setupOf(graph).catalogue;
  const known = new Map<string, Discovered>();
  const edgesOf = (user: Discovered, { dependencies }: ModuleFile): [Discovered, Dependency][] =>
    dependencies.filter(({ name }) => !standIns.has(name)).map((dependency) => [user, dependency]);
  const keyOf = ({ name, version }: Dependency): string => {
    const override = overrideOf(graph, name);
    return `${name}@${bypassesRegistry(override) ? "" : (override?.kind === "single" && override.version) || version}`;
  };
  let waiting = edgesOf(root, rootFile);
  for (;;) {
    const names = new Set(Array.from(known.values(), ({ name }) => name));
    const isDue = ([, { name, repositoryName }]: [Discovered, Dependency]): boolean =>
      repositoryName !== undefined || names.has(name);
    const layer = waiting.filter(isDue);
    if (layer.length === 0) return [...known.values()];
    waiting = waiting.filter((edge) => !isDue(edge));
    const others = layer.map(([, dependency]) => dependency).filter(({ name }) => name !== root.name);
    const fresh = [...new Map(others.toReversed().map((each) => [keyOf(each), each]))].filter(
      ([key]) => !known.has(key),
    );
    const outcomes = await graph.settleAll(
      foundModuleNode,
      fresh.map(([key]) => key),
    );
    for (const [index, outcome] of outcomes.entries()) {
      const [key, dependency] = fresh[index] as [string, Dependency];
      const found = outcome.ok ? outcome.value : unavailable(outcome.error, key, dependency);
      const file = found instanceof BuildError ? undefined : found.file;
      const version = key.slice(dependency.name.length + 1);
      const module: Discovered = {
        name: dependency.name,
        version,
        level: file?.compatibilityLevel,
        found,
        requirements: [],
      };
      known.set(key, module);
      if (file) waiting.push(...edgesOf(module, file));
    }
    for (const [user, dependency] of layer) {
      const asked = dependency.name === root.name ? root : (known.get(keyOf(dependency)) as Discovered);
      user.requirements.push({ asked, dependency, maxLevel: dependency.maxCompatibilityLevel });
    }
  }
}

function unavailable(error: unknown, key: string, { name, location }: Dependency): BuildError {
  if (!(error instanceof BuildError)) throw error;
  const isPassing = UNAVAILABLE.has(error.diagnostic.code);
  const hint = isPassing ? `to use a copy on disk, pass --override_module=${name}=PATH` : undefined;
  const placed = error.within({ location, hint }, `cannot use the module ${key.replace(/@$/, "")}: `);
  if (isPassing) return placed;
  throw placed;
}

/** The module of a repository. One that is overridden is found without selecting the rest. */
export async function moduleOf(graph: Graph, canonical: string): Promise<FoundModule> {
  if (canonical === "") return { file: graph.read(rootModuleNode, null) };
  const parsed = parseCanonicalName(canonical);
  if (parsed.kind === "module" && bypassesRegistry(overrideOf(graph, parsed.module))) {
    return graph.get(foundModuleNode, `${parsed.module}@`);
  }
  const found = (await graph.get(moduleGraphNode, null)).get(canonical)?.found;
  if (found && !(found instanceof BuildError)) return found;
  throw found ?? new BuildError("no-such-repository", `no such repository '@@${canonical}'`);
}

/** The selected modules that can be had, by canonical name. */
export async function availableModules(graph: Graph): Promise<[string, ModuleFile][]> {
  const modules = [...(await graph.get(moduleGraphNode, null))];
  return modules.flatMap(([name, { found }]) => (found instanceof BuildError ? [] : [[name, found.file]]));
}
