import { type Artifact, attr, type Label, quoteForShell, type RuleContext } from "@buildgraph/core";
import { labelMatcher } from "../label-patterns.ts";
import type { Instrumented } from "../providers.ts";
import type { Tools } from "../toolchain/info.ts";

export const COVERAGE_ATTRIBUTES = {
  expected_covered_expressions_percentage: attr.int({ default: -1 }),
  expected_uncovered_expression_count: attr.int({ default: -1 }),
  strict_coverage_analysis: attr.bool(),
  coverage_report_format: attr.string({ default: "text", values: ["text", "html"] }),
  experimental_coverage_source_patterns: attr.stringList({ default: ["//..."] }),
};

/** What a test asks of its own coverage. */
export interface CoverageCheck {
  /** Shell variables for `CHECK`. */
  readonly settings: Readonly<Record<string, string | number>>;
  counts(label: Label): boolean;
}

const CHECK = `
export HPCTIXFILE=\${COVERAGE_DIR:-\${TEST_TMPDIR:-/tmp}}/test.tix
rm -f "$HPCTIXFILE"
"$program" "$@" || exit
report=$("$hpc" report "$HPCTIXFILE" "\${flags[@]}") || exit
echo "$report"
if [[ $format == html ]]; then
  "$hpc" markup "$HPCTIXFILE" "\${flags[@]}" --destdir="\${TEST_UNDECLARED_OUTPUTS_DIR:-.}/hpc" >/dev/null || exit
fi
[[ $report =~ ([0-9]+)%\\ expressions\\ used\\ \\(([0-9]+)/([0-9]+)\\) ]] || exit
percentage=\${BASH_REMATCH[1]} uncovered=$((BASH_REMATCH[3] - BASH_REMATCH[2])) status=0
if ((least >= 0 && (percentage < least || strict && percentage > least))); then
  echo "$percentage% of expressions are covered, but expected_covered_expressions_percentage is $least" >&2
  status=1
fi
if ((most >= 0 && (uncovered > most || strict && uncovered < most))); then
  echo "$uncovered expressions are uncovered, but expected_uncovered_expression_count is $most" >&2
  status=1
fi
exit $status
`;

/** There is none unless coverage is being collected, and the test asks for more than the usual report. */
export function coverageCheckOf(ctx: RuleContext<typeof COVERAGE_ATTRIBUTES>): CoverageCheck | undefined {
  const { expected_covered_expressions_percentage: least, expected_uncovered_expression_count: most } = ctx.attr;
  const { coverage_report_format: format, strict_coverage_analysis, experimental_coverage_source_patterns } = ctx.attr;
  if (!ctx.configuration.bool("collect_code_coverage") || (least < 0 && most < 0 && format === "text"))
    return undefined;
  return {
    settings: { least, most, format, strict: Number(strict_coverage_analysis) },
    counts: labelMatcher(experimental_coverage_source_patterns, ctx),
  };
}

/** Makes `executable` a script that runs `program` and then judges its coverage. Returns the runfiles it needs. */
export function checkCoverage(
  { ctx, ghc }: Tools,
  { settings, counts }: CoverageCheck,
  executable: Artifact,
  program: Artifact,
  instrumented: readonly Instrumented[],
): Artifact[] {
  const flags = instrumented.flatMap(({ label, unitId, mixDirectory }) => [
    `--hpcdir=${mixDirectory.shortPath}`,
    ...(unitId && !counts(label) ? [`--exclude=${unitId}:`] : []),
  ]);
  const variables = { ...settings, hpc: ghc.companions.hpc, program: `./${program.shortPath}` };
  const assignments = Object.entries(variables).map(([name, value]) => `${name}=${quoteForShell(String(value))}`);
  const script = ["#!/bin/bash", ...assignments, `flags=(${flags.map(quoteForShell).join(" ")})`, CHECK];
  ctx.actions.write(executable, script.join("\n"), { executable: true });
  return [program, ...instrumented.flatMap(({ mixDirectory, sources }) => [mixDirectory, ...sources])];
}
