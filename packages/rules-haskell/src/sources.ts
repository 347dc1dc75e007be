import { type Artifact, BuildError, type Depset } from "@buildgraph/core";
import { type Dependencies, includeDirectories } from "./dependencies.ts";
import { preprocessorFlagsIn } from "./ghcopts.ts";
import { privatePath } from "./names.ts";
import type { Unit } from "./providers.ts";
import { type Tools, union } from "./toolchain/info.ts";

/** A file of Haskell code, and the name of its module. */
export interface Source {
  readonly module: string;
  readonly file: Artifact;
  /** The `.hsc` file that it was translated from. */
  readonly original?: Artifact | undefined;
}

/** What `.hsc` files are translated with. */
export interface Preprocessing {
  readonly dependencies: Dependencies;
  readonly ghcopts: readonly string[];
  readonly macros: Artifact | undefined;
  readonly included: Depset<Artifact>;
  readonly headerDirectories: readonly string[];
}

export function isBoot({ file }: Source): boolean {
  return file.extension.endsWith("-boot");
}

export function stemOf({ module }: Source): string {
  return module.replaceAll(".", "/");
}

/** The directory in which GHC would find a module by its name, given the path of its file. */
export function importDirectory({ module }: Source, path: string): string {
  return path.split("/").slice(0, -module.split(".").length).join("/") || ".";
}

/** The sources as GHC must have them: `.hsc` files translated, and each boot file beside its module. */
export function prepareSources(tools: Tools, given: readonly Source[], preprocessing: Preprocessing): Source[] {
  const { actions, label } = tools.ctx;
  const modules = new Map<string, Source>();
  for (const source of given.filter((other) => !isBoot(other))) {
    const { module, file } = source;
    const rival = modules.get(module);
    if (rival) {
      throw new BuildError(
        "invalid-attribute",
        `both ${rival.file.shortPath} and ${file.shortPath} are named ${module}`,
      );
    }
    modules.set(module, file.extension === "hsc" ? translateHsc(tools, source, preprocessing) : source);
  }
  const relocate = (source: Source, extension: string): Source => {
    const file = actions.declareFile(privatePath(label, `src/${stemOf(source)}.${extension}`));
    if (file !== source.file) actions.symlink(file, source.file);
    return { ...source, file };
  };
  const boots = given.filter(isBoot).map((boot) => {
    const owner = modules.get(boot.module);
    if (!owner || boot.file.path === `${owner.file.path}-boot`) return boot;
    modules.set(boot.module, relocate(owner, owner.file.extension));
    return relocate(boot, `${owner.file.extension}-boot`);
  });
  return [...modules.values(), ...boots];
}

/** A header with Cabal's `VERSION_` and `MIN_VERSION_` macros for those packages that have a version. */
export function versionMacros({ ctx }: Tools, units: readonly Unit[]): Artifact {
  const definitions = units.flatMap(({ name, version }) => {
    if (version === "") return [];
    const macro = `VERSION_${name.replaceAll("-", "_")}`;
    const [a = 0, b = 0, c = 0] = version.split(".").map(Number);
    const test = `((x) < ${a} || (x) == ${a} && ((y) < ${b} || (y) == ${b} && (z) <= ${c}))`;
    return `#ifndef ${macro}\n#define ${macro} "${version}"\n#define MIN_${macro}(x,y,z) ${test}\n#endif\n`;
  });
  const file = ctx.actions.declareFile(privatePath(ctx.label, "version_macros.h"));
  ctx.actions.write(file, definitions.join(""));
  return file;
}

function translateHsc(
  tools: Tools,
  source: Source,
  { dependencies, ghcopts, macros, included, headerDirectories }: Preprocessing,
): Source {
  const { ctx, ghc, cc } = tools;
  const file = ctx.actions.declareFile(privatePath(ctx.label, `src/${stemOf(source)}.hs`));
  const [major = 0, minor = 0] = ghc.version.split(".").map(Number);
  const [architecture, , system] = ghc.platform.split("-");
  const defines = [`__GLASGOW_HASKELL__=${major * 100 + minor}`, `${architecture}_HOST_ARCH=1`, `${system}_HOST_OS=1`];
  const directories = [
    source.file.dirname,
    ...headerDirectories,
    ...includeDirectories(dependencies),
    ...dependencies.withHeaders.toArray().map(({ path }) => `${path}/include`),
  ];
  const flags = [
    ...directories.map((directory) => `-I${directory}`),
    ...[...defines, ...dependencies.cc.compilation_context.defines.toArray()].map((define) => `-D${define}`),
    ...ctx.configuration.list("copt"),
    ...preprocessorFlagsIn(ghcopts),
    ...(macros ? ["-include", macros.path] : []),
  ];
  const compiler = [`--cc=${cc.compiler_executable}`, `--ld=${cc.compiler_executable}`];
  ctx.actions.run({
    executable: ghc.companions.hsc2hs,
    arguments: [...compiler, ...flags.map((flag) => `--cflag=${flag}`), "-o", file.path, source.file.path],
    inputs: union([[source.file], included, dependencies.withHeaders]),
    outputs: [file],
    env: tools.environment,
    hostTools: [...tools.hostTools, ghc.companions.hsc2hs],
    mnemonic: "HaskellHsc2hs",
    progressMessage: `Translating ${source.file.shortPath}`,
  });
  return { module: source.module, file, original: source.file };
}
