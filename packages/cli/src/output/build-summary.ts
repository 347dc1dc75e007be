import type { BuildResult, BuildStatistics, BuiltTarget, TestResult } from "@buildgraph/core";
import type { WorkspaceInvocation } from "../commands/command.ts";
import { hasFailed } from "./test-summary.ts";
import { count, seconds } from "./wording.ts";

/** The lines that end a build: its targets' files, its time and its outcome. */
export function summarizeBuild(
  invocation: WorkspaceInvocation,
  result: BuildResult | TestResult,
  elapsedMs: number,
): void {
  const { terminal, flags, reporter } = invocation;
  const { targets, skipped, statistics } = result;
  reporter.finish();
  const hasErrors = "outcome" in result ? result.outcome === "build-failed" : !result.ok;
  if (!hasErrors || targets.length > 0) terminal.message("info", `Found ${count(targets.length, "target")}...`);
  if (flags.bool("build") && targets.length + skipped.length <= flags.int("show_result")) {
    const show = pathDisplay(invocation, result);
    for (const target of targets) terminal.line(describeTarget(target, show));
    for (const label of skipped) terminal.line(`Target ${label} was skipped`);
  }
  const criticalPath = statistics.total > 0 ? `, Critical Path: ${seconds(statistics.criticalPathMs, 2)}` : "";
  terminal.message("info", `Elapsed time: ${seconds(elapsedMs, 3)}${criticalPath}`);
  if (statistics.total > 0) terminal.message("info", describeProcesses(statistics));
  const total = count(statistics.ran + statistics.cached, "total action");
  const failures = "tests" in result ? result.tests.filter(hasFailed).length : 0;
  if (hasErrors) terminal.message("error", "Build did NOT complete successfully");
  else if (failures > 0) terminal.message("info", `Build completed, ${count(failures, "test")} FAILED, ${total}`);
  else terminal.message("info", `Build completed successfully, ${total}`);
}

/** Turns a path from the execution root into the shortest one that works from the workspace's root. */
function pathDisplay({ flags }: WorkspaceInvocation, { binDirectory }: BuildResult): (path: string) => string {
  const prefix = flags.string("symlink_prefix");
  if (prefix === "/" || flags.string("experimental_convenience_symlinks") !== "normal") return (path) => path;
  const links = [
    [`${binDirectory}/`, "bin"],
    ["bazel-out/", "out"],
  ] as const;
  return (path) => {
    const link = links.find(([directory]) => path.startsWith(directory));
    return link ? `${prefix}${link[1]}/${path.slice(link[0].length)}` : path;
  };
}

function describeTarget({ label, success, outputs }: BuiltTarget, show: (path: string) => string): string {
  if (!success) return `Target ${label} failed to build`;
  if (outputs.length === 0) return `Target ${label} up-to-date (nothing to build)`;
  return [`Target ${label} up-to-date:`, ...outputs.map(show)].join("\n  ");
}

function describeProcesses({ ran, cached, upToDate, runners }: BuildStatistics): string {
  const kinds = Object.entries(runners).map(([runner, number]) => `${number} ${runner}`);
  const fresh = upToDate > 0 ? ` (${count(upToDate, "action")} up to date)` : "";
  return `${count(ran + cached, "process", "processes")}${kinds.length > 0 ? ": " : ""}${kinds.join(", ")}${fresh}.`;
}
