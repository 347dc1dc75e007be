/** What a collector is given, once a test has run. */
export interface CoverageData {
  /** The absolute directory that relative paths start from. */
  readonly executionRoot: string;
  /** The absolute path of what was the test's `COVERAGE_DIR`. Leave it as it is: a cached result uses it again. */
  readonly directory: string;
  /** The `metadata_files` of the test's `InstrumentedFilesInfo`, of every language. They are on disk. */
  readonly metadataFiles: readonly string[];
  /** The workspace's environment, in which to look for tools. */
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly signal: AbortSignal;
}

/** Turns one language's raw coverage data into LCOV. */
export interface CoverageCollector {
  /** Variables that tell a program where to write its data, each as a path within `COVERAGE_DIR` or empty for that. */
  readonly paths?: Readonly<Record<string, string>>;
  /**
   * Returns LCOV text with paths from the execution root, or an empty string if the test left no data of its kind.
   * Records of one source are merged afterwards, and those of sources that are not instrumented are dropped.
   */
  collect(data: CoverageData): Promise<string>;
}
