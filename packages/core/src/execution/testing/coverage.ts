import { readdirSync, readFileSync } from "node:fs";
import { statusOf, writeAtomically } from "../../files/disk-operations.ts";
import { mergeLcov } from "./lcov.ts";
import type { TestRun } from "./results.ts";
import type { TestHost } from "./test-run.ts";
import { type PlannedTest, runPathsOf } from "./test-task.ts";

/** Writes `coverage.dat` for each run of a test and for the whole, and returns the absolute path of the latter. */
export async function collectCoverage(
  test: PlannedTest,
  runs: readonly TestRun[],
  { execution, collectors, environment, signal }: TestHost,
): Promise<string | undefined> {
  const { root } = execution;
  if (!test.instrumented || !(await execution.build(test.label, test.instrumented.metadata))) return undefined;
  const sources = new Set(test.instrumented.sources.toArray().map(({ path }) => path));
  const metadataFiles = test.instrumented.metadata.toArray().map(({ path }) => path);
  const reports: string[] = [];
  for (const run of runs) {
    const paths = runPathsOf(test, run);
    const directory = root.locate(paths.rawCoverage);
    const texts: string[] = [];
    if (statusOf(directory)) {
      const data = { executionRoot: root.path, directory, metadataFiles, environment, signal };
      for (const collector of collectors) texts.push(await collector.collect(data));
      // A test may also write LCOV itself.
      const own = readdirSync(directory, { withFileTypes: true }).filter((e) => e.isFile() && e.name.endsWith(".dat"));
      texts.push(...own.map(({ name }) => readFileSync(`${directory}/${name}`, "utf8")));
    }
    const report = mergeLcov(texts, (path) => sources.has(path));
    writeAtomically(root.locate(`${paths.directory}/coverage.dat`), report);
    reports.push(report);
  }
  const path = root.locate(`${test.directory}/coverage.dat`);
  if (runs.length > 1) writeAtomically(path, mergeLcov(reports));
  return path;
}

/** Merges the reports of several tests into the one at Bazel's path, and returns that path. */
export function combineCoverage(executionRoot: string, reports: readonly string[]): string {
  const path = `${executionRoot}/bazel-out/_coverage/_coverage_report.dat`;
  writeAtomically(path, mergeLcov(reports.map((report) => readFileSync(report, "utf8"))));
  return path;
}
