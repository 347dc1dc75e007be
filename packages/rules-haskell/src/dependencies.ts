import type { ConfiguredTarget } from "@buildgraph/core";
import { CcInfo, type CcInfoFields, mergeCcInfos } from "@buildgraph/rules-cc";
import { HaskellInfo, HaskellLibraryInfo, type HaskellLinkerInput, type PackageFiles, type Unit } from "./providers.ts";
import { union } from "./toolchain/info.ts";

/** What some targets offer to the Haskell code that depends on them. */
export interface Dependencies extends PackageFiles {
  /** The packages that may be imported from. */
  readonly units: readonly Unit[];
  readonly cc: CcInfoFields;
}

/** Gives a path from the execution root as some other directory must write it. */
export type Locate = (path: string) => string;

export const FROM_ROOT: Locate = (path) => path;

/** `unseen` are targets whose packages GHC must find, but which are neither imported nor linked, as plugins are. */
export function dependenciesOf(
  targets: readonly ConfiguredTarget[],
  unseen: readonly ConfiguredTarget[] = [],
): Dependencies {
  return {
    ...mergeFiles([...targets, ...unseen].flatMap((target) => target.get(HaskellInfo) ?? [])),
    units: unitsOf(targets),
    cc: mergeCcInfos(targets.flatMap((target) => target.get(CcInfo) ?? [])),
  };
}

export function unitsOf(targets: readonly ConfiguredTarget[]): Unit[] {
  const units = targets.flatMap((target) => target.get(HaskellLibraryInfo)?.units ?? []);
  return [...new Map(units.map((unit) => [unit.id, unit])).values()];
}

type SomeFiles = { readonly [Field in keyof PackageFiles]?: PackageFiles[Field] | PackageFiles[Field]["direct"] };

export function mergeFiles(all: readonly SomeFiles[]): PackageFiles {
  return {
    package_databases: union(all.map((files) => files.package_databases ?? [])),
    interface_dirs: union(all.map((files) => files.interface_dirs ?? [])),
    withHeaders: union(all.map((files) => files.withHeaders ?? [])),
    hs_libraries: union(all.map((files) => files.hs_libraries ?? [])),
    loadable: union(all.map((files) => files.loadable ?? [])),
    manuals: union(all.map((files) => files.manuals ?? [])),
    instrumented: union(all.map((files) => files.instrumented ?? [])),
  };
}

export function linkerInputsOf({ cc }: Pick<Dependencies, "cc">): readonly HaskellLinkerInput[] {
  return cc.linking_context.linker_inputs.toArray();
}

export function isForeign({ installed, staticForm }: HaskellLinkerInput): boolean {
  return !installed && !staticForm;
}

/** Keeps the packages of the user's account away from GHC. */
export const ISOLATION = ["-no-user-package-db", "-package-env", "-"];

export function databaseFlags({ package_databases }: PackageFiles, locate: Locate = FROM_ROOT): string[] {
  return package_databases.toArray().flatMap(({ path }) => ["-package-db", locate(path)]);
}

/** Makes GHC see the given packages and C headers, and nothing else. */
export function searchFlags(dependencies: Dependencies, locate: Locate = FROM_ROOT): string[] {
  const { defines } = dependencies.cc.compilation_context;
  return [
    ...ISOLATION,
    "-hide-all-packages",
    "-fno-version-macros",
    "-i",
    ...databaseFlags(dependencies, locate),
    ...dependencies.units.flatMap(({ id }) => ["-package-id", id]),
    ...includeDirectories(dependencies, locate).map((directory) => `-I${directory}`),
    ...defines.toArray().flatMap((define) => [`-optP-D${define}`, `-optc-D${define}`]),
  ];
}

export function includeDirectories({ cc }: Dependencies, locate: Locate = FROM_ROOT): string[] {
  const { includes, quote_includes, system_includes } = cc.compilation_context;
  const all = new Set([includes, quote_includes, system_includes].flatMap((set) => set.toArray()));
  return [...all].map((path) => (path.startsWith("/") ? path : locate(path)));
}
