import { posix } from "node:path";
import {
  type Artifact,
  attr,
  BuildError,
  defineProvider,
  type Provider,
  type RuleContext,
  runfilesPath,
} from "@buildgraph/core";
import { programsOf } from "./component.ts";
import {
  type Dependencies,
  databaseFlags,
  dependenciesOf,
  ISOLATION,
  includeDirectories,
  type Locate,
} from "./dependencies.ts";
import { foreignInputs } from "./link.ts";
import { expandAll, LIBRARIES } from "./rules/attributes.ts";
import { runScript, type ScriptRun, type Tools, toolsOf } from "./toolchain/info.ts";

interface CabalArguments {
  readonly is_empty: boolean;
  readonly ignore_setup: boolean;
  readonly static_binary: boolean;
  readonly with_haddock: boolean;
}

export const HaskellCabalArgsInfo: Provider<CabalArguments, CabalArguments> = defineProvider("HaskellCabalArgsInfo", {
  madeBy: "the rule haskell_cabal_args",
});

export const CABAL_ATTRIBUTES = {
  srcs: attr.labelList({ allowFiles: true }),
  deps: LIBRARIES,
  setup_deps: LIBRARIES,
  cabalopts: attr.stringList(),
  cabal_args: attr.label({ providers: [HaskellCabalArgsInfo] }),
  flags: attr.stringList(),
  tools: attr.labelList({ allowFiles: true, cfg: "exec" }),
  // A package with data files always gets one.
  generate_paths_module: attr.bool(),
  // Cabal's output is shown only when it fails.
  verbose: attr.bool({ default: true }),
};

/** One run of the `cabal` script. */
export interface CabalRun extends Pick<ScriptRun, "mnemonic" | "progress" | "variables" | "inputs"> {
  readonly outputs: readonly [Artifact, ...Artifact[]];
  /** Further arguments of `Setup configure`. */
  readonly configure: readonly string[];
}

/** The Cabal package among a target's sources. */
export class CabalPackage {
  readonly tools: Tools;
  readonly dependencies: Dependencies;
  readonly arguments: CabalArguments | undefined;
  /** Where its data files are installed. */
  readonly data: Artifact;
  /** The archives of its C dependencies, which `extra-libraries` may name. */
  readonly foreignArchives: readonly Artifact[];
  readonly #ctx: RuleContext<typeof CABAL_ATTRIBUTES>;
  readonly #sources: readonly Artifact[];
  readonly #directory: string;

  constructor(ctx: RuleContext<typeof CABAL_ATTRIBUTES>) {
    this.#ctx = ctx;
    this.#sources = [...new Set(ctx.files("srcs"))];
    const depth = ({ rootRelativePath }: Artifact): number => rootRelativePath.split("/").length;
    const [file] = this.#sources.filter(({ extension }) => extension === "cabal").sort((a, b) => depth(a) - depth(b));
    if (!file) throw new BuildError("invalid-attribute", "srcs has no .cabal file");
    this.#directory = posix.dirname(file.rootRelativePath);
    this.tools = toolsOf(ctx);
    this.dependencies = dependenciesOf(ctx.attr.deps);
    this.arguments = ctx.attr.cabal_args?.require(HaskellCabalArgsInfo);
    this.data = ctx.actions.declareDirectory(`${ctx.label.name}.data`);
    this.foreignArchives = foreignInputs(this.dependencies).flatMap(({ libraries }) =>
      libraries.flatMap(
        (library) => library.pic_static_library ?? library.static_library ?? library.dynamic_library ?? [],
      ),
    );
  }

  /** Gives paths as the run with this first output must write them, from its copy of the package. */
  locator(output: Artifact): Locate {
    const up = posix.relative(`/${workDirectory(output)}/${this.#directory}`, "/");
    return (path) => `${up}/${path}`;
  }

  run({ configure, variables, inputs, ...run }: CabalRun): void {
    const { tools, dependencies } = this;
    const { attr: given, workspaceName } = this.#ctx;
    const locate = this.locator(run.outputs[0]);
    const setups = ["Setup.hs", "Setup.lhs"].map((name) => posix.join(this.#directory, name));
    const own = this.#sources.find(({ rootRelativePath }) => setups.includes(rootRelativePath));
    const setup = this.arguments?.ignore_setup ? undefined : own;
    const forSetup = dependenciesOf(given.setup_deps);
    const programs = programsOf(given.tools);
    // Where the data is for a program that starts among runfiles, as `run` and `test` start it.
    const dataPrefix = `/proc/self/cwd/${this.data.shortPath}`;
    runScript(tools, "cabal", {
      ...run,
      variables: {
        ghc: tools.ghc.path,
        ar: tools.cc.ar_executable,
        work: workDirectory(run.outputs[0]),
        package: this.#directory,
        source: this.#sources,
        generated_root: [...new Set(this.#sources.map(({ root }) => root))].filter(Boolean),
        tool: programs,
        setup: tools.cabalSetup,
        setup_source: setup?.basename,
        setup_flag: [
          ...ISOLATION,
          ...databaseFlags(forSetup, locate),
          ...forSetup.units.flatMap(({ id }) => ["-package-id", id]),
        ],
        configure: [...this.#configuration(locate), `--datadir=${dataPrefix}`, ...configure, ...this.#options()],
        data_prefix: dataPrefix,
        data_location: JSON.stringify(runfilesPath(workspaceName, this.data.shortPath)),
        data_fallback: JSON.stringify(dataPrefix),
        ...variables,
      },
      inputs: [
        this.#sources,
        setup ? [] : [tools.cabalSetup],
        this.foreignArchives,
        ...[dependencies, forSetup].flatMap((files) => [
          files.package_databases,
          files.interface_dirs,
          files.hs_libraries,
          files.loadable,
          files.cc.compilation_context.headers,
        ]),
        ...inputs,
      ],
      programs,
    });
  }

  #configuration(locate: Locate): string[] {
    const { tools, dependencies } = this;
    const { path, companions } = tools.ghc;
    const isOptimised = this.#ctx.configuration.compilationMode === "opt";
    return [
      ...[`--with-compiler=${path}`, `--with-hc-pkg=${companions["ghc-pkg"]}`, `--with-hsc2hs=${companions.hsc2hs}`],
      ...["--prefix=/", "--bindir=/bin", "--libdir=/lib", "--libsubdir=", "--dynlibdir=/shared", "--datasubdir="],
      ...["--enable-deterministic", "--disable-library-stripping", "--disable-executable-stripping"],
      ...(isOptimised ? ["--enable-optimization=2"] : []),
      ...(tools.isProfiling ? ["--enable-profiling", "--profiling-detail=none"] : []),
      ...["--package-db=clear", "--package-db=global"],
      ...dependencies.package_databases.toArray().map((database) => `--package-db=${locate(database.path)}`),
      ...dependencies.units.map(
        ({ id, name, sublibrary }) => `--dependency=${name}${sublibrary ? `:${sublibrary}` : ""}=${id}`,
      ),
      ...includeDirectories(dependencies, locate).map((directory) => `--extra-include-dirs=${directory}`),
      ...new Set(this.foreignArchives.map(({ dirname }) => `--extra-lib-dirs=${locate(dirname)}`)),
    ];
  }

  #options(): string[] {
    const { flags, cabalopts } = this.#ctx.attr;
    return [`--flags=${flags.join(" ")}`, ...this.tools.cabalopts, ...expandAll(this.#ctx, "cabalopts", cabalopts)];
  }
}

function workDirectory({ path }: Artifact): string {
  return `${path}.work`;
}
