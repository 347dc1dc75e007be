import { BuildError } from "../../diagnostic/diagnostic.ts";
import type { Label } from "../../label/label.ts";
import type { FlagValues } from "../../loading/flag.ts";
import { attributeOf, type RuleTarget, type Target, tagsOf } from "../../loading/target.ts";
import { isTest } from "../../loading/test-suite.ts";
import { passesFilters } from "../../loading/word-filter.ts";
import { TIMEOUTS } from "./policy.ts";

const SIZES = ["small", "medium", "large", "enormous"];

/** Whether a target is a test that the filter flags let through. */
export function testFilter(flags: FlagValues): (target: Target) => boolean {
  const by = (name: string, wordsOf: (test: RuleTarget) => readonly unknown[], known?: readonly string[]) => {
    const filters = flags.list(name).map((filter) => (known ? filter.toLowerCase() : filter));
    const unknown = filters.find((filter) => known && !known.includes(filter.replace(/^-/, "")));
    if (unknown) throw new BuildError("invalid-flag", `--${name}=${unknown}: expected one of ${known?.join(", ")}`);
    return (test: RuleTarget): boolean => passesFilters(wordsOf(test), filters);
  };
  const checks = [
    by("test_tag_filters", tagsOf),
    by("test_size_filters", (test) => [attributeOf(test, "size")], SIZES),
    by("test_timeout_filters", (test) => [attributeOf(test, "timeout")], Object.keys(TIMEOUTS)),
    by("test_lang_filters", (test) => [test.rule.name.replace(/_test$/, "")]),
  ];
  return (target) => isTest(target) && checks.every((check) => check(target));
}

/** What to instrument when nobody says: the packages of the tests, and those beneath them. */
export function defaultInstrumentationFilter(tests: readonly Label[]): string {
  const patterns = tests.map(({ repository, packageId }) => {
    // The code that such a package tests is usually in its parent.
    const path = packageId.path.replace(/\/(internal|public|tests)$/, "");
    const prefix = `${repository}//${path}`.replace(/[\\^$.*+?()[\]{}|,]/g, "\\$&");
    return `^${repository ? "@+" : ""}${prefix}${path ? "[/:]" : ""}`;
  });
  return [...new Set(patterns)].sort().join(",");
}
