import { type Artifact, Depset, defineProvider, type Provider } from "@buildgraph/core";

/** The fields of `PyInfo`. */
export interface PyInfoFields {
  readonly transitive_sources: Depset<Artifact>;
  /** Directories for the module search path, from the top of the runfiles. */
  readonly imports: Depset<string>;
  readonly uses_shared_libraries: boolean;
  readonly has_py2_only_sources: boolean;
  readonly has_py3_only_sources: boolean;
}

/** What a Python target offers to those that import it. */
export const PyInfo: Provider<PyInfoFields, Partial<PyInfoFields>> = defineProvider("PyInfo", {
  init: (given) => ({
    transitive_sources: Depset.empty,
    imports: Depset.empty,
    uses_shared_libraries: false,
    has_py2_only_sources: false,
    has_py3_only_sources: false,
    ...given,
  }),
});

/** The fields of `PyRuntimeInfo`. One of `interpreter` and `interpreter_path` is set. */
export interface PyRuntimeInfoFields {
  readonly interpreter: Artifact | null;
  readonly interpreter_path: string | null;
  /** What an interpreter in the workspace needs beside it. */
  readonly files: Depset<Artifact> | null;
  readonly python_version: string;
}

/** A Python interpreter. */
export const PyRuntimeInfo: Provider<PyRuntimeInfoFields, Partial<PyRuntimeInfoFields>> = defineProvider(
  "PyRuntimeInfo",
  { init: (given) => ({ interpreter: null, interpreter_path: null, files: null, python_version: "PY3", ...given }) },
);
