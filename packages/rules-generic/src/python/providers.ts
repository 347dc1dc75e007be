import { Artifact, BuildError, Depset, defineProvider, isDepsetOf, type Provider } from "@buildgraph/core";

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
  init(given) {
    const { transitive_sources = Depset.empty, imports = Depset.empty } = given;
    expect(isDepsetOf(transitive_sources, isFile), "'transitive_sources' of PyInfo must be a depset of Files");
    expect(isDepsetOf(imports, isText), "'imports' of PyInfo must be a depset of strings");
    const unset = { uses_shared_libraries: false, has_py2_only_sources: false, has_py3_only_sources: false };
    return { ...unset, ...given, transitive_sources, imports };
  },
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
  {
    init(given) {
      const { interpreter = null, interpreter_path = null, files = null, python_version = "PY3" } = given;
      const isLocated = interpreter ? isFile(interpreter) && !interpreter_path : isText(interpreter_path);
      expect(isLocated, "PyRuntimeInfo needs either a File as 'interpreter' or a string as 'interpreter_path'");
      expect(files === null || isDepsetOf(files, isFile), "'files' of PyRuntimeInfo must be a depset of Files");
      return { ...given, interpreter, interpreter_path, files, python_version };
    },
  },
);

const isFile = (value: unknown): boolean => value instanceof Artifact;
const isText = (value: unknown): boolean => typeof value === "string";

/** Starlark rules make these providers too, and no compiler has checked their fields. */
function expect(holds: boolean, message: string): void {
  if (!holds) throw new BuildError("invalid-provider", message);
}
