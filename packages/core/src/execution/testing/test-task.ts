import { resolveVariables } from "../../analysis/action-environment.ts";
import type { Artifact } from "../../analysis/artifact.ts";
import type { Launch, TestProperties } from "../../analysis/launch.ts";
import { runfilesPath } from "../../analysis/runfiles.ts";
import { type Depset, depset } from "../../depset/depset.ts";
import { sha256 } from "../../files/digest.ts";
import type { Label } from "../../label/label.ts";
import type { CoverageCollector } from "../../loading/coverage-collector.ts";
import type { FlagValues } from "../../loading/flag.ts";
import type { SpawnOutput } from "../executor.ts";
import type { Task } from "../task.ts";
import { TEST_MNEMONIC, type TestPolicy } from "./policy.ts";
import { PATH_VARIABLES, WRAPPER } from "./wrapper.ts";

/** An analysed test. */
export interface PlannedTest {
  readonly label: Label;
  readonly launch: Launch;
  readonly properties: TestProperties;
  readonly policy: TestPolicy;
  /** Its directory of logs, from the execution root. */
  readonly directory: string;
  /** Absent unless coverage is being collected. */
  readonly instrumented: { readonly sources: Depset<Artifact>; readonly metadata: Depset<Artifact> } | undefined;
}

/** What the tests of one call share. */
export interface TestSettings {
  readonly flags: FlagValues;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** The shell text of `--run_under`, in which `$root` is the execution root, and the files that it needs. */
  readonly runUnder: { readonly prefix: string; readonly files: readonly Artifact[] };
  readonly collectors: readonly CoverageCollector[];
}

/** One shard of one repetition. Both count from 1. */
export interface RunPosition {
  readonly shard: number;
  readonly run: number;
}

/** Where one run keeps its files, from the execution root. */
export interface RunPaths {
  readonly directory: string;
  readonly log: string;
  readonly xml: string;
  readonly undeclaredOutputs: string;
  readonly rawCoverage: string;
  /** Holds what is thrown away afterwards. Short, because tests make sockets in it. */
  readonly scratch: string;
}

export function runPathsOf({ directory: base, policy }: PlannedTest, { shard, run }: RunPosition): RunPaths {
  const parts = [
    ...(policy.shards > 0 ? [`shard_${shard}_of_${policy.shards}`] : []),
    ...(policy.runs > 1 ? [`run_${run}_of_${policy.runs}`] : []),
  ];
  const directory = parts.length > 0 ? `${base}/${parts.join("_")}` : base;
  return {
    directory,
    log: `${directory}/test.log`,
    xml: `${directory}/test.xml`,
    undeclaredOutputs: `${directory}/test.outputs`,
    rawCoverage: `${directory}/test.coverage`,
    scratch: `bazel-out/_tmp/${sha256(directory).slice(0, 12)}`,
  };
}

/** One run of a test as a task. It holds no absolute path, so it means the same on every machine. */
export function testTask(test: PlannedTest, position: RunPosition, settings: TestSettings): Task {
  const { label, launch, properties, policy, instrumented } = test;
  const { runUnder } = settings;
  const paths = runPathsOf(test, position);
  const outputs = outputsOf(test, paths);
  const wrapper = `${paths.scratch}.sh`;
  const manifest = instrumented && {
    path: `${paths.scratch}.instrumented`,
    content: instrumented.sources.toArray().reduce((text, { path }) => `${text}${path}\n`, ""),
  };
  const places = {
    ...placesOf(test, paths, settings),
    ...Object.fromEntries(Object.entries(outputs).map(([name, { path }]) => [name, path])),
    ...(manifest && { COVERAGE_MANIFEST: manifest.path }),
  };
  const details = [
    ...(policy.shards > 0 ? [`shard ${position.shard} of ${policy.shards}`] : []),
    ...(policy.runs > 1 ? [`run ${position.run} of ${policy.runs}`] : []),
  ];
  const program = runfilesPath(launch.workspaceName, launch.executable.shortPath);
  return {
    label,
    mnemonic: TEST_MNEMONIC,
    description: `Testing ${label}${details.length > 0 ? ` (${details.join(", ")})` : ""}`,
    inputs: depset([launch.runfilesTree, ...runUnder.files]),
    outputs: Object.values(outputs),
    log: paths.log,
    argv: ["/bin/bash", wrapper, runUnder.prefix, program, ...launch.args, ...properties.testArgs],
    paramFiles: [{ path: wrapper, content: WRAPPER }, ...(manifest ? [manifest] : [])],
    env: environmentOf(test, position, places, settings),
    requirements: policy.isLocal ? { ...properties.requirements, "no-remote-exec": "" } : properties.requirements,
    execProperties: properties.execProperties,
    timeoutSeconds: policy.timeoutSeconds,
    force: policy.reuses === "nothing",
    reusesFailure: policy.reuses === "everything",
  };
}

/** What a test may write and have kept, by the variable that tells it where. */
function outputsOf({ instrumented }: PlannedTest, paths: RunPaths): Record<string, SpawnOutput> {
  const file = (path: string): SpawnOutput => ({ path, kind: "file", optional: true });
  const directory = (path: string): SpawnOutput => ({ path, kind: "directory", optional: true });
  return {
    XML_OUTPUT_FILE: file(paths.xml),
    TEST_UNDECLARED_OUTPUTS_DIR: directory(paths.undeclaredOutputs),
    TEST_UNDECLARED_OUTPUTS_ANNOTATIONS_DIR: directory(`${paths.undeclaredOutputs}_manifest`),
    TEST_WARNINGS_OUTPUT_FILE: file(`${paths.directory}/test.warnings`),
    TEST_INFRASTRUCTURE_FAILURE_FILE: file(`${paths.directory}/test.infrastructure_failure`),
    ...(instrumented && { COVERAGE_DIR: directory(paths.rawCoverage) }),
  };
}

/** The other variables whose values are paths. */
function placesOf(test: PlannedTest, paths: RunPaths, { collectors }: TestSettings): Record<string, string> {
  const runfiles = test.launch.runfilesTree.path;
  const { scratch, rawCoverage } = paths;
  const ofCollectors = collectors.flatMap((collector) =>
    Object.entries(collector.paths ?? {}).map(([name, path]) => [
      name,
      path === "" ? rawCoverage : `${rawCoverage}/${path}`,
    ]),
  );
  return {
    TEST_SRCDIR: runfiles,
    RUNFILES_DIR: runfiles,
    JAVA_RUNFILES: runfiles,
    PYTHON_RUNFILES: runfiles,
    TEST_TMPDIR: scratch,
    GTEST_TMP_DIR: scratch,
    HOME: scratch,
    TEST_PREMATURE_EXIT_FILE: `${scratch}.running`,
    TEST_LOGSPLITTER_OUTPUT_FILE: `${scratch}.splitlogs`,
    TEST_UNUSED_RUNFILES_LOG_FILE: `${scratch}.unused`,
    ...(test.policy.shards > 0 && {
      TEST_SHARD_STATUS_FILE: `${scratch}.sharded`,
      GTEST_SHARD_STATUS_FILE: `${scratch}.sharded`,
    }),
    ...(test.instrumented && { COVERAGE_OUTPUT_FILE: `${rawCoverage}/own.dat`, ...Object.fromEntries(ofCollectors) }),
  };
}

/** From the weakest to the strongest: the defaults, the flags, the target, and the facts of this run. */
function environmentOf(
  { label, launch, properties, policy, instrumented }: PlannedTest,
  { shard, run }: RunPosition,
  places: Readonly<Record<string, string>>,
  { flags, environment }: TestSettings,
): Record<string, string> {
  const inherit = (name: string): string | undefined => environment[name];
  const chosen: Record<string, string> = {
    ...properties.actionEnv,
    ...resolveVariables(properties.testEnv, inherit),
    ...launch.env,
    ...resolveVariables(launch.inheritedEnv, inherit),
  };
  const [index, total] = [String(shard - 1), String(policy.shards)];
  const { shortPath } = launch.executable;
  const filter = flags.string("test_filter");
  return {
    TZ: "UTC",
    BAZEL_TEST: "1",
    RUN_UNDER_RUNFILES: "1",
    ...(policy.runs > 1 && { TEST_RANDOM_SEED: String(run), TEST_RUN_NUMBER: String(run) }),
    ...places,
    ...chosen,
    [PATH_VARIABLES]: Object.keys(places)
      .filter((name) => !Object.hasOwn(chosen, name))
      .join(" "),
    TEST_TARGET: String(label),
    TEST_BINARY: shortPath.includes("/") ? shortPath : `./${shortPath}`,
    TEST_WORKSPACE: launch.workspaceName,
    TEST_SIZE: properties.size,
    TEST_TIMEOUT: String(policy.timeoutSeconds),
    ...(filter && { TESTBRIDGE_TEST_ONLY: filter }),
    ...(flags.bool("test_runner_fail_fast") && { TESTBRIDGE_TEST_RUNNER_FAIL_FAST: "1" }),
    ...(policy.shards > 0 && {
      TEST_SHARD_INDEX: index,
      TEST_TOTAL_SHARDS: total,
      GTEST_SHARD_INDEX: index,
      GTEST_TOTAL_SHARDS: total,
      BUILDGRAPH_CHECK_SHARDING: flags.bool("incompatible_check_sharding_support") ? "1" : "",
    }),
    ...(instrumented && { COVERAGE: "1" }),
  };
}
