import { posix } from "node:path";
import { type Artifact, DefaultInfo, depset, type Info, type Runfiles } from "@buildgraph/core";
import { CcInfo, libraryToLink, linkingContext, mergeCcInfos } from "@buildgraph/rules-cc";
import type { Component } from "./component.ts";
import { type Dependencies, linkerInputsOf, mergeFiles } from "./dependencies.ts";
import { declareShared, linkLibrary } from "./link.ts";
import { privatePath } from "./names.ts";
import {
  HaskellInfo,
  HaskellLibraryInfo,
  type HaskellLinkerInput,
  type Instrumented,
  type Manual,
  type Unit,
} from "./providers.ts";
import { runScript, type Tools } from "./toolchain/info.ts";

/** The files of one package, which the `compile` or `cabal` script makes. */
export interface Layout {
  readonly archive: Artifact;
  readonly pic_archive: Artifact;
  readonly profiled_archive: Artifact | undefined;
  readonly interfaces: Artifact;
}

/** A compiled library, ready to become a package. */
export interface Library {
  readonly unit: Unit;
  readonly exported?: readonly Unit[];
  readonly layout: Layout;
  /** Its entry for a package database, which includes its `locationFields`. */
  readonly description: Artifact;
  readonly dependencies: Dependencies;
  readonly component?: Component;
  /** Offer no shared library to those that link against it. */
  readonly isStaticOnly?: boolean;
  /** A file of linker flags that its code needs. */
  readonly linkFlags?: Artifact;
  readonly manual: Manual | undefined;
  readonly instrumented?: readonly Instrumented[];
  readonly runfiles: Runfiles;
}

export function declareLayout({ ctx: { actions, label }, isProfiling }: Tools, id: string): Layout {
  const archive = (way: string): Artifact => actions.declareFile(`libHS${id}${way}.a`);
  return {
    archive: archive(""),
    pic_archive: archive(".pic"),
    profiled_archive: isProfiling ? archive("_p") : undefined,
    interfaces: actions.declareDirectory(privatePath(label, "interfaces")),
  };
}

/** The fields of a package's description that say where its files are. They hold no absolute path. */
export function locationFields(tools: Tools, id: string, { archive, interfaces }: Layout): string[] {
  const from = (path: string): string =>
    JSON.stringify(`\${pkgroot}/${posix.relative(`/${interfaces.dirname}`, `/${path}`)}`);
  const shared = from(sharedLibraryOf(tools, id).dirname);
  return [
    `import-dirs: ${from(interfaces.path)}`,
    `include-dirs: ${from(`${interfaces.path}/include`)}`,
    // GHC 9.0 looks for a plugin's shared library among the static ones.
    `library-dirs: ${from(archive.dirname)} ${shared}`,
    `dynamic-library-dirs: ${shared}`,
    `hs-libraries: HS${id}`,
  ];
}

/** Declares a library's package database and shared library, and returns all that its target provides. */
export function providePackage(tools: Tools, library: Library): Info[] {
  const { unit, layout, dependencies, component, linkFlags, isStaticOnly } = library;
  const shared = sharedLibraryOf(tools, unit.id);
  const archive = layout.profiled_archive ?? layout.archive;
  const flags = {
    owner: tools.ctx.label,
    libraries: [],
    user_link_flags: linkFlags ? [`@${linkFlags.path}`] : [],
    additional_inputs: linkFlags ? [linkFlags] : [],
  };
  // The program chooses among the runtimes.
  const below = linkerInputsOf(dependencies).filter(({ installed }) => installed?.name !== "rts");
  const loadable = linkLibrary(tools, shared, layout.pic_archive, [flags, ...below], {
    ghcopts: component?.ghcopts ?? [],
    extraInputs: component?.included ?? [],
  });
  const own: HaskellLinkerInput = {
    ...flags,
    libraries: [
      libraryToLink({ pic_static_library: layout.pic_archive, dynamic_library: isStaticOnly ? null : shared }),
    ],
    staticForm: libraryToLink({ static_library: archive }),
  };
  const cc = mergeCcInfos([dependencies.cc, tools.runtime]);
  const files = isStaticOnly ? [archive] : [archive, shared];
  const ownFiles = {
    package_databases: [register(tools, library)],
    interface_dirs: [layout.interfaces],
    withHeaders: component ? [] : [layout.interfaces],
    hs_libraries: [layout.archive, ...files],
    loadable,
    manuals: library.manual ? [library.manual] : [],
    instrumented: library.instrumented ?? [],
  };
  return [
    DefaultInfo.create({ files: depset(files), runfiles: library.runfiles }),
    HaskellInfo.create({ ...mergeFiles([dependencies, ownFiles]), component: component ?? null }),
    libraryInfo([unit, ...(library.exported ?? [])]),
    CcInfo.create({
      compilation_context: cc.compilation_context,
      linking_context: linkingContext([own], [cc.linking_context]),
    }),
  ];
}

export function libraryInfo(units: readonly [Unit, ...Unit[]]): Info {
  const [{ id, version }] = units;
  const exports = depset(units.map((unit) => unit.id));
  return HaskellLibraryInfo.create({ package_id: id, version: version || null, exports, units });
}

function sharedLibraryOf(tools: Tools, id: string): Artifact {
  return declareShared(tools, `HS${id}-ghc${tools.ghc.version}`);
}

function register(tools: Tools, { unit, description }: Library): Artifact {
  const database = tools.ctx.actions.declareDirectory(privatePath(tools.ctx.label, "package.db"));
  runScript(tools, "register", {
    mnemonic: "HaskellRegisterPackage",
    progress: "Registering",
    variables: { ghc_pkg: tools.ghc.companions["ghc-pkg"], id: unit.id, description, database },
    inputs: [[description]],
    outputs: [database],
  });
  return database;
}
