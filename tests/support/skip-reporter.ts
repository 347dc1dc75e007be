import type { Reporter, TestModule } from "vitest/node";

/** Lists the tests that did not run. In CI, any such test fails the run. */
export default class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]): void {
    const skipped = modules.flatMap((module) =>
      [...module.children.allTests("skipped")].map((test) => `  ${module.relativeModuleId} > ${test.fullName}`),
    );
    if (skipped.length === 0) return;
    console.error(`Skipped:\n${skipped.join("\n")}\n`);
    if (process.env.CI) process.exitCode = 1;
  }
}
