import type { Location } from "../diagnostic/diagnostic.ts";
import type { Graph, MaybePromise } from "../graph/node-kind.ts";
import type { Label, LabelContext } from "../label/label.ts";
import type { RepositoryMapping } from "../label/repository-mapping.ts";
import type { FlagDefinitions } from "./flag.ts";
import type { PackageBuilder } from "./package-builder.ts";
import type { RuleClass } from "./rule-class.ts";

/**
 * Turns a package's definition into targets. A loader holds no state: it reads the world through
 * `observed` and keeps what it derives in nodes of the graph, which makes it incremental.
 */
export interface Loader {
  /** The files that make a directory a package, in order of preference. */
  readonly buildFileNames: readonly string[];
  /** Packages of the main repository that exist without such a file. */
  readonly packagesWithoutFiles?: readonly string[];
  readonly flags?: FlagDefinitions;
  /** Finds external repositories. Without it there are only the main one and the stand-ins of rule packs. */
  readonly repositories?: RepositoryResolver;
  /**
   * Changes whenever the loader's code does: see `codeVersion`. An action graph is stored for later processes only
   * if the loader and every rule pack have one.
   */
  readonly version?: string | undefined;
  /** Declares the package's targets on `builder`, or throws a `BuildError`. */
  loadPackage(builder: PackageBuilder): MaybePromise<void>;
  /** A digest of the code that defines a rule of this loader's, for target hashes. Comments must not count. */
  digestRule?(rule: RuleClass, graph: Graph): MaybePromise<string | undefined>;
  /** The value `name` of the module `file`, for `--aspects=file%name`. */
  loadSymbol?(file: Label, name: string, graph: Graph): MaybePromise<unknown>;
}

/** A target pattern, and where it was written. */
export interface RegisteredPattern {
  readonly pattern: string;
  readonly context: LabelContext;
  /** Someone other than the workspace registered it, so it is passed over if it cannot be loaded. */
  readonly optional?: boolean;
}

/** A call with which the workspace sets up a rule set that a pack stands in for. */
export interface SetUpCall {
  /** A macro's name, or `extension.tag`. */
  readonly name: string;
  /** Its named arguments, unchecked. */
  readonly given: Readonly<Record<string, unknown>>;
  readonly location: Location | undefined;
}

/** Answers for the repositories of a workspace. Names are canonical, and the main repository's is empty. */
export interface RepositoryResolver {
  /** The absolute directory of an external repository, fetched if need be. */
  directory(repository: string, graph: Graph): MaybePromise<string>;
  /** What repository names mean in the files of this one. */
  mapping(repository: string, graph: Graph): MaybePromise<RepositoryMapping>;
  /** The name of the main repository's directory in runfiles. */
  workspaceName(graph: Graph): MaybePromise<string>;
  /** Registered toolchains, most preferred first. */
  toolchains(graph: Graph): MaybePromise<readonly RegisteredPattern[]>;
  /** The set-up calls that the workspace makes of a stand-in repository, most preferred first. */
  setUpCalls?(repository: string, graph: Graph): MaybePromise<readonly SetUpCall[]>;
  /** Every external repository that the workspace declares, directly or not. */
  names(graph: Graph): MaybePromise<readonly string[]>;
  /** Glob patterns of the directories to ignore, beyond those of `.bazelignore`, in the repository at `root`. */
  ignoredDirectories?(root: string, graph: Graph): readonly string[];
  /** The targets of `//external`, by name. */
  bindings(graph: Graph): MaybePromise<ReadonlyMap<string, Label>>;
}
