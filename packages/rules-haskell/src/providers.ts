import { type Artifact, type Depset, defineProvider, type Label, type Provider } from "@buildgraph/core";
import type { LibraryToLink, LinkerInput } from "@buildgraph/rules-cc";
import type { Component } from "./component.ts";
import type { InstalledPackage } from "./toolchain/package-dump.ts";

/** A GHC package, as those that import from it see it. */
export interface Unit {
  readonly id: string;
  readonly name: string;
  /** Empty if it has none. */
  readonly version: string;
  /** Each exposed module, with the `unit:Module` that defines it. Absent where only Cabal knows them. */
  readonly modules?: ReadonlyMap<string, string> | undefined;
  /** Its name within a Cabal package that has several libraries. */
  readonly sublibrary?: string | undefined;
}

/** The Haddock pages of one library. */
export interface Manual {
  readonly id: string;
  readonly pages: Artifact;
  readonly interface: Artifact;
}

/** The files of some packages and of all that they depend on. Fields in snake case are those of rules_haskell. */
export interface PackageFiles {
  readonly package_databases: Depset<Artifact>;
  readonly interface_dirs: Depset<Artifact>;
  /** Those of `interface_dirs` whose `include` may hold headers, as a Cabal package's does. */
  readonly withHeaders: Depset<Artifact>;
  readonly hs_libraries: Depset<Artifact>;
  /** The shared libraries that GHC loads in order to run their code. */
  readonly loadable: Depset<Artifact>;
  readonly manuals: Depset<Manual>;
  /** What hpc needs to report on them, when coverage is collected. */
  readonly instrumented: Depset<Instrumented>;
}

/** One target's code, compiled for hpc. */
export interface Instrumented {
  readonly label: Label;
  readonly unitId: string | undefined;
  readonly mixDirectory: Artifact;
  readonly sources: readonly Artifact[];
}

/** The fields of `HaskellInfo`. */
export interface HaskellInfoFields extends PackageFiles {
  /** How its sources are compiled. Cabal's and the compiler's packages have none. */
  readonly component: Component | null;
}

/** What every Haskell target provides. */
export const HaskellInfo: Provider<HaskellInfoFields, HaskellInfoFields> = defineProvider("HaskellInfo", {
  madeBy: "a Haskell rule",
});

/** The fields of `HaskellLibraryInfo`. */
export interface HaskellLibraryInfoFields {
  readonly package_id: string;
  readonly version: string | null;
  /** The ids of `units`. */
  readonly exports: Depset<string>;
  /** What depending on it makes importable: itself first, and then what it exports. */
  readonly units: readonly [Unit, ...Unit[]];
}

/** What a Haskell target that is a GHC package provides. */
export const HaskellLibraryInfo: Provider<HaskellLibraryInfoFields, HaskellLibraryInfoFields> = defineProvider(
  "HaskellLibraryInfo",
  { madeBy: "a Haskell library" },
);

/** Haskell code travels in `CcInfo`, which keeps the order of a link that alternates between the languages. */
export interface HaskellLinkerInput extends LinkerInput {
  /** The archive to take in place of `libraries` when GHC links a static program. */
  readonly staticForm?: LibraryToLink;
  /** Set on a package of the compiler, which GHC links by itself. */
  readonly installed?: InstalledPackage;
}
