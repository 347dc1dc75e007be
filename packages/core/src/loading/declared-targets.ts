import type { MaybePromise } from "../graph/node-kind.ts";
import type { Loader } from "./loader.ts";
import type { PackageBuilder } from "./package-builder.ts";

/** Does for one package what its BUILD file would. */
export type DeclarePackage = (builder: PackageBuilder) => MaybePromise<void>;

/** A loader for targets declared in TypeScript. Keys are package paths; the root package's is `""`. */
export function declaredTargets(packages: Readonly<Record<string, DeclarePackage>>): Loader {
  return {
    buildFileNames: [],
    packagesWithoutFiles: Object.keys(packages),
    loadPackage: (builder) => packages[builder.packageId.path]?.(builder),
  };
}
