import { basename } from "node:path";
import { joinPath, type Label } from "../label/label.ts";
import type { Package } from "../loading/package.ts";
import { sourceTreeOf } from "../loading/package-node.ts";
import type { Target } from "../loading/target.ts";
import type { DeclaredUniverse } from "./declared-universe.ts";
import type { QueryFunctions } from "./evaluation.ts";
import { commonFunctions, dependants } from "./functions.ts";
import { explore } from "./traversal.ts";

type Targets = ReadonlySet<Target>;

/** The functions of `query`: the common ones, and those that ask about packages. */
export const QUERY_FUNCTIONS: QueryFunctions<Target, DeclaredUniverse> = {
  ...commonFunctions<Target>(),
  siblings: { parameters: ["set"], evaluate: siblings },
  same_pkg_direct_rdeps: {
    parameters: ["set"],
    evaluate(universe, targets: Targets) {
      const labels = new Set(Array.from(targets, ({ label }) => label));
      return siblings(universe, targets).filter((sibling) =>
        universe.edgesOf(sibling).some((label) => label.packageId === sibling.label.packageId && labels.has(label)),
      );
    },
  },
  allrdeps: {
    parameters: ["set", "number"],
    evaluate: async (universe, targets: Targets, depth?: number) => [
      ...targets,
      ...(await dependants(universe, await scopeOf(universe), targets, depth)),
    ],
  },
  loadfiles: { parameters: ["set"], evaluate: loadedFiles },
  buildfiles: {
    parameters: ["set"],
    async evaluate(universe, targets: Targets) {
      const modules = await loadedFiles(universe, targets);
      return [...modules, ...universe.packagesOf([...targets, ...modules]).flatMap(buildFileOf)];
    },
  },
  rbuildfiles: {
    parameters: ["words"],
    async evaluate(universe, ...paths: string[]) {
      const isNamed = ({ repository, packageName, name }: Label): boolean =>
        repository === "" && paths.includes(joinPath(packageName, name));
      return universe
        .packagesOf((await explore(universe, await scopeOf(universe))).keys())
        .filter((loaded) => loaded.loads.some(isNamed) || buildFileOf(loaded).some(({ label }) => isNamed(label)))
        .flatMap(buildFileOf);
    },
  },
};

function scopeOf(universe: DeclaredUniverse): Promise<Targets> {
  return universe.select(universe.host.options.universeScope ?? ["//...:*"]);
}

function siblings(universe: DeclaredUniverse, targets: Targets): Target[] {
  return universe.packagesOf(targets).flatMap((loaded) => [...loaded.targets.values()]);
}

function buildFileOf({ buildFile, targets }: Package): Target[] {
  const target = buildFile === undefined ? undefined : targets.get(basename(buildFile));
  return target ? [target] : [];
}

async function loadedFiles(universe: DeclaredUniverse, targets: Targets): Promise<Target[]> {
  const labels = [...new Set(universe.packagesOf(targets).flatMap(({ loads }) => loads))];
  await universe.load(labels);
  const files = labels.map(async (label) => {
    const tree = await sourceTreeOf(universe.host.graph, label.repository);
    return universe.file(label, tree.absolute(joinPath(label.packageName, label.name)));
  });
  return Promise.all(files);
}
