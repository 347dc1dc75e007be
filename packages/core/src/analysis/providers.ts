import { type Depset, depset, isDepsetOf } from "../depset/depset.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import type { Label } from "../label/label.ts";
import { describeValue } from "../loading/attribute-value.ts";
import { Artifact } from "./artifact.ts";
import { defineProvider, type Provider } from "./provider.ts";
import { Runfiles } from "./runfiles.ts";

/** An executable, to be named among an action's tools. */
export interface FilesToRun {
  readonly executable: Artifact | null;
  readonly runfiles_manifest: null;
  readonly repo_mapping_manifest: null;
}

/** Provides `FilesToRun`. */
export const FilesToRunProvider: Provider<FilesToRun, FilesToRun> = defineProvider("FilesToRunProvider");

const NOTHING_TO_RUN = filesToRun(null);

function filesToRun(executable: Artifact | null): FilesToRun {
  return FilesToRunProvider.create({ executable, runfiles_manifest: null, repo_mapping_manifest: null });
}

/** What a rule may say of its default outputs. */
export interface DefaultInfoGiven {
  /** By default, the predeclared outputs and the executable. */
  readonly files?: Depset<Artifact> | null | undefined;
  readonly executable?: Artifact | null | undefined;
  /** Sets both `default_runfiles` and `data_runfiles`. */
  readonly runfiles?: Runfiles | null | undefined;
  readonly default_runfiles?: Runfiles | null | undefined;
  readonly data_runfiles?: Runfiles | null | undefined;
}

/** The fields of `DefaultInfo`. Read from a target, none is `null` but `executable`. */
export interface DefaultInfoFields {
  readonly files: Depset<Artifact> | null;
  readonly executable: Artifact | null;
  readonly default_runfiles: Runfiles | null;
  readonly data_runfiles: Runfiles | null;
  readonly files_to_run: FilesToRun;
}

/** What building a target makes, and what running it needs. Every target has it. */
export const DefaultInfo: Provider<DefaultInfoFields, DefaultInfoGiven> = defineProvider("DefaultInfo", {
  fields: ["files", "executable", "runfiles", "default_runfiles", "data_runfiles"],
  init({ files = null, executable = null, runfiles = null, default_runfiles = null, data_runfiles = null }) {
    expect(files === null || isFileSet(files), "DefaultInfo", "files", "a depset of Files", files);
    expect(executable === null || executable instanceof Artifact, "DefaultInfo", "executable", "a File", executable);
    expectRunfiles(runfiles);
    expectRunfiles(default_runfiles);
    expectRunfiles(data_runfiles);
    if (runfiles && (default_runfiles || data_runfiles)) {
      throw new BuildError(
        "invalid-provider",
        "DefaultInfo takes runfiles, or default_runfiles and data_runfiles, not both",
      );
    }
    return {
      files,
      executable,
      default_runfiles: runfiles ?? default_runfiles,
      data_runfiles: runfiles ?? data_runfiles,
      files_to_run: executable ? filesToRun(executable) : NOTHING_TO_RUN,
    };
  },
});

/** Further sets of outputs by name, built when `--output_groups` asks. `_validation` is always built. */
export const OutputGroupInfo: Provider<
  Record<string, Depset<Artifact>>,
  Record<string, Depset<Artifact> | readonly Artifact[]>
> = defineProvider("OutputGroupInfo", {
  init(groups) {
    const sets = { ...groups } as Record<string, Depset<Artifact>>;
    for (const name of Object.keys(groups)) {
      const files = groups[name];
      if (Array.isArray(files)) sets[name] = depset(files);
      expect(isFileSet(sets[name]), "OutputGroupInfo", name, "a depset or list of Files", files);
    }
    return sets;
  },
});

interface TemplateVariables {
  readonly variables: ReadonlyMap<string, string>;
}

/** Make variables for the targets that list this one in `toolchains`. */
export const TemplateVariableInfo: Provider<TemplateVariables, TemplateVariables> = defineProvider(
  "TemplateVariableInfo",
  {
    fields: ["variables"],
  },
);

interface RunEnvironment {
  readonly environment: ReadonlyMap<string, string>;
  readonly inherited_environment: readonly string[];
}

/** The environment of an executable under `run` and `test`. */
export const RunEnvironmentInfo: Provider<RunEnvironment, Partial<RunEnvironment>> = defineProvider(
  "RunEnvironmentInfo",
  {
    fields: ["environment", "inherited_environment"],
    init: ({ environment = new Map(), inherited_environment = [] }) => ({ environment, inherited_environment }),
  },
);

interface ExecutionRequirements {
  readonly requirements: ReadonlyMap<string, string>;
  readonly exec_group?: string;
}

/** Execution requirements of a test. */
export const ExecutionInfo: Provider<ExecutionRequirements, ExecutionRequirements> = defineProvider("ExecutionInfo");

/** What a toolchain hands to the rules that use it. The fields are the toolchain's own choice. */
export const ToolchainInfo: Provider<Record<string, unknown>, Record<string, unknown>> = defineProvider(
  "ToolchainInfo",
);

interface InstrumentedFiles {
  /** The sources that a coverage report covers. */
  readonly instrumented_files: Depset<Artifact>;
  /** What the compiler wrote for the coverage tool, such as `.gcno` files. */
  readonly metadata_files: Depset<Artifact>;
}

/** What a coverage run needs to know of a target and everything beneath it. */
export const InstrumentedFilesInfo: Provider<InstrumentedFiles, InstrumentedFiles> = defineProvider(
  "InstrumentedFilesInfo",
  { madeBy: "coverage_common.instrumented_files_info()" },
);

interface AnalysisFailures {
  readonly causes: Depset<{ readonly label: Label; readonly message: string }>;
}

/** Under `--allow_analysis_failures`, what a target provides instead of failing. */
export const AnalysisFailureInfo: Provider<AnalysisFailures, AnalysisFailures> = defineProvider("AnalysisFailureInfo", {
  madeBy: "a failed analysis",
});

interface AnalysisTestResult {
  readonly success: boolean;
  readonly message: string;
}

/** The verdict of a test that is decided during analysis. */
export const AnalysisTestResultInfo: Provider<AnalysisTestResult, AnalysisTestResult> = defineProvider(
  "AnalysisTestResultInfo",
  {
    fields: ["success", "message"],
  },
);

function isFileSet(value: unknown): boolean {
  return isDepsetOf(value, (element) => element instanceof Artifact);
}

function expectRunfiles(value: unknown): void {
  expect(value === null || value instanceof Runfiles, "DefaultInfo", "runfiles", "a runfiles object", value);
}

function expect(holds: boolean, provider: string, field: string, expected: string, value: unknown): void {
  if (holds) return;
  throw new BuildError(
    "invalid-provider",
    `'${field}' of ${provider} must be ${expected}, but is ${describeValue(value)}`,
  );
}
