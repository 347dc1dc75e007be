import type { Location } from "@buildgraph/core";

/** A `bazel_dep`. */
export interface Dependency {
  readonly name: string;
  readonly version: string;
  /** Without one, it only raises the version of a module that something else depends on. */
  readonly repositoryName: string | undefined;
  readonly maxCompatibilityLevel: number;
  readonly location: Location | undefined;
}

/** A call whose arguments can be checked only once a `.bzl` file has been loaded. */
export interface UncheckedCall {
  readonly given: Readonly<Record<string, unknown>>;
  readonly location: Location | undefined;
}

/** A `use_extension`, with what was done with its result. */
export interface ExtensionUsage {
  /** The label as it was written. */
  readonly file: string;
  readonly name: string;
  readonly isDev: boolean;
  readonly isIsolated: boolean;
  readonly location: Location | undefined;
  readonly tags: (UncheckedCall & { readonly tagClass: string })[];
  /** The extension's name for each repository, by the module's own. */
  readonly imports: Map<string, string>;
  /** Of `override_repo` and `inject_repo`: the module's name for each repository, by the extension's. */
  readonly replacements: Map<string, string>;
}

/** A call of what `use_repo_rule` gave. */
export interface RuleUsage extends UncheckedCall {
  readonly file: string;
  readonly rule: string;
}

export type Override =
  | { readonly kind: "local"; readonly path: string }
  | ({ readonly kind: "archive" | "git" } & UncheckedCall)
  | ({ readonly kind: "single"; readonly version: string; readonly registry: string } & UncheckedCall)
  | { readonly kind: "multiple"; readonly versions: readonly string[]; readonly registry: string };

/** What a MODULE.bazel says. Dev dependencies and overrides are there only for the root module. */
export interface ModuleFile {
  name: string;
  version: string;
  repositoryName: string;
  compatibilityLevel: number;
  readonly dependencies: Dependency[];
  readonly overrides: Map<string, Override>;
  readonly usages: ExtensionUsage[];
  /** By the repository's name. */
  readonly ruleUsages: Map<string, RuleUsage>;
  readonly toolchains: string[];
}

export function emptyModuleFile(): ModuleFile {
  return {
    name: "",
    version: "",
    repositoryName: "",
    compatibilityLevel: 0,
    dependencies: [],
    overrides: new Map(),
    usages: [],
    ruleUsages: new Map(),
    toolchains: [],
  };
}
