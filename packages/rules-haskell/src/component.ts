import {
  type Artifact,
  type ConfiguredTarget,
  type Depset,
  type Label,
  Runfiles,
  runfilesOfData,
} from "@buildgraph/core";
import { type Dependencies, dependenciesOf, FROM_ROOT, type Locate, searchFlags, unitsOf } from "./dependencies.ts";
import { forSharedCode, joinPassedOptions } from "./ghcopts.ts";
import { linkForeignCode } from "./link.ts";
import { checkVersion, moduleNameOf } from "./names.ts";
import { HaskellInfo } from "./providers.ts";
import { type ComponentContext, expandAll } from "./rules/attributes.ts";
import { HaskellModuleInfo } from "./rules/module.ts";
import { GhcPluginInfo } from "./rules/plugin.ts";
import { isBoot, prepareSources, type Source, versionMacros } from "./sources.ts";
import { type Tools, union } from "./toolchain/info.ts";

/** The sources of one target and all it takes to compile them, which GHC, GHCi, Haddock and doctest share. */
export interface Component {
  readonly label: Label;
  /** Absent for a program. */
  readonly unitId: string | undefined;
  readonly sources: readonly Source[];
  /** What the sources may include or read: headers and `extra_srcs`. */
  readonly included: Depset<Artifact>;
  readonly headerDirectories: readonly string[];
  readonly macros: Artifact | undefined;
  /** Those of the toolchain and of the target. */
  readonly ghcopts: readonly string[];
  readonly pluginFlags: readonly string[];
  readonly replArguments: readonly string[];
  /** Programs that run during compilation. */
  readonly programs: readonly Artifact[];
  readonly targets: readonly ConfiguredTarget[];
  readonly pluginTargets: readonly ConfiguredTarget[];
  readonly dependencies: Dependencies;
  /** Its C dependencies as one shared library, for the code that GHC interprets. */
  readonly foreignCode: Artifact | undefined;
  /** Every library that a splice or a plugin may need. */
  readonly loadable: Depset<Artifact>;
  readonly runfiles: Runfiles;
}

/** The Haskell files of a target, each with the module name that its path gives. */
export function declaredSources(ctx: ComponentContext): Source[] {
  const files = [...new Set(ctx.files("srcs"))].filter(({ extension }) => /^(l?hs(-boot)?|hsc)$/.test(extension));
  return [
    ...files.map((file) => ({ file, module: moduleNameOf(file, ctx.label, ctx.attr.src_strip_prefix) })),
    ...ctx.attr.modules.map((target) => target.require(HaskellModuleInfo)),
  ];
}

export function componentOf(
  ctx: ComponentContext,
  tools: Tools,
  own: {
    readonly sources: readonly Source[];
    readonly unitId?: string;
    readonly exports?: readonly ConfiguredTarget[];
  },
): Component {
  const given = ctx.attr;
  const modules = given.modules.map((target) => target.require(HaskellModuleInfo));
  const active = given.plugins.map((target) => target.require(GhcPluginInfo));
  const plugins = [...active, ...given.non_default_plugins.map((target) => target.require(GhcPluginInfo))];
  const pluginTargets = plugins.flatMap(({ deps }) => deps);
  const targets = [...given.deps, ...given.narrowed_deps, ...(own.exports ?? [])];
  const dependencies = dependenciesOf(targets, pluginTargets);
  const macros = checkVersion(given.version) ? versionMacros(tools, dependencies.units) : undefined;
  const headers = ctx.files("srcs").filter(({ extension }) => extension === "h");
  const included = union([
    [...headers, ...ctx.files("extra_srcs"), ...modules.flatMap(({ extraSources }) => extraSources)],
    macros ? [macros] : [],
    dependencies.cc.compilation_context.headers,
  ]);
  const headerDirectories = [...new Set(headers.map(({ dirname }) => dirname))];
  const ghcopts = joinPassedOptions([...tools.ghcopts, ...expandAll(ctx, "ghcopts", given.ghcopts)]);
  // An external interpreter loads archives. So does doctest for a plugin, and a profiling build digests them.
  const archives = ghcopts.includes("-fexternal-interpreter")
    ? [dependencies.hs_libraries]
    : pluginTargets.flatMap((target) => target.get(HaskellInfo)?.hs_libraries ?? []);
  const foreign = linkForeignCode(tools, dependencies);
  return {
    label: ctx.label,
    unitId: own.unitId,
    sources: prepareSources(tools, own.sources, { dependencies, ghcopts, macros, included, headerDirectories }),
    included,
    headerDirectories,
    macros,
    ghcopts,
    pluginFlags: [
      ...unitsOf(pluginTargets).flatMap(({ id }) => ["-plugin-package-id", id]),
      ...active.map(({ module }) => `-fplugin=${module}`),
      ...plugins.flatMap(({ module, args }) => args.map((word) => `-fplugin-opt=${module}:${word}`)),
    ],
    replArguments: expandAll(ctx, "repl_ghci_args", given.repl_ghci_args),
    programs: programsOf([given, ...plugins, ...modules].flatMap((user) => user.tools)),
    targets,
    pluginTargets,
    dependencies,
    foreignCode: foreign[0],
    loadable: union([foreign, dependencies.loadable, ...archives]),
    runfiles: Runfiles.merge([
      runfilesOfData(given.data),
      ...[...given.srcs, ...targets].map(({ runfiles }) => runfiles),
    ]),
  };
}

export function programsOf(targets: readonly ConfiguredTarget[]): Artifact[] {
  return targets.flatMap(({ launch, files }) => (launch ? [launch.executable] : files.toArray()));
}

/** The flags that say how its own sources are read. */
export function sourceFlags(component: Component, locate: Locate = FROM_ROOT): string[] {
  const { headerDirectories, macros, unitId, pluginFlags, ghcopts } = component;
  return [
    ...headerDirectories.map((directory) => `-I${locate(directory)}`),
    ...(macros ? ["-optP-include", `-optP${locate(macros.path)}`] : []),
    ...(unitId ? [`-optP-DCURRENT_PACKAGE_KEY="${unitId}"`] : []),
    ...pluginFlags,
    ...forSharedCode(ghcopts),
  ];
}

export function foreignCodeFlags(library: Artifact | undefined, locate: Locate = FROM_ROOT): string[] {
  return library ? [`-L${locate(library.dirname)}`, `-l${library.basename.slice("lib".length, -".so".length)}`] : [];
}

/** Every flag with which a tool reads the component from the execution root. */
export function flagsOf(component: Component): string[] {
  return [
    ...searchFlags(component.dependencies),
    ...foreignCodeFlags(component.foreignCode),
    ...sourceFlags(component),
  ];
}

/** The files to name to GHC, which finds boot files for itself. */
export function moduleFiles({ sources }: Component): Artifact[] {
  return sources.filter((source) => !isBoot(source)).map(({ file }) => file);
}

/** Every file that a tool may read, apart from `programs`. */
export function inputsOf({ sources, included, dependencies, loadable }: Component): Depset<Artifact> {
  const { package_databases, interface_dirs } = dependencies;
  return union([sources.map(({ file }) => file), included, package_databases, interface_dirs, loadable]);
}
