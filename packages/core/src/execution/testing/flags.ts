import type { FlagDefinition, FlagDefinitions } from "../../loading/flag.ts";
import { flag } from "../flags.ts";

function filter(help: string): FlagDefinition {
  return flag("list", help, { commaSeparated: true, replaces: true });
}

/** Flags that decide which tests run, and how. None of them causes anything to be analysed or built again. */
export const TEST_FLAGS: FlagDefinitions = {
  test_filter: flag("string", "The cases to run, in the syntax of the test's framework"),
  test_runner_fail_fast: flag("bool", "Ask test frameworks to stop at the first case that fails"),
  test_timeout: flag("string", "Seconds that a test may take; or four values, for short, moderate, long and eternal"),
  test_output: flag("string", "Which logs to show: none, those of failures, all, or all as they are written", {
    default: "summary",
    choices: ["summary", "errors", "all", "streamed"],
  }),
  test_keep_going: flag("bool", "Run the other tests after one has failed", { default: true }),
  test_sharding_strategy: flag("string", "explicit, to follow shard_count; disabled; or forced=COUNT", {
    default: "explicit",
  }),
  test_strategy: flag("string", "exclusive, to run tests one at a time", { choices: ["", "standalone", "exclusive"] }),
  local_test_jobs: flag("string", "How many tests run at once, as --jobs; 0 for as many as --jobs", { default: "0" }),
  cache_test_results: flag("string", "Whether an earlier result stands: auto (a pass does), yes or no", {
    short: "t",
    choices: ["auto", "yes", "no"],
    default: "auto",
  }),
  runs_per_test: flag("list", "COUNT or REGEX@COUNT: how many times to run each test"),
  runs_per_test_detects_flakes: flag("bool", "Call a test flaky, not failed, if some of its runs pass"),
  flaky_test_attempts: flag(
    "list",
    "COUNT or REGEX@COUNT: attempts for a test that fails; by default 3 if it is flaky",
  ),
  run_under: flag("string", "A command, or a label and arguments, to put in front of the program"),
  incompatible_check_sharding_support: flag("bool", "Fail a sharded test that does not say that it can shard", {
    default: true,
  }),
  build_tests_only: flag("bool", "Build only the tests that will run"),
  test_tag_filters: filter("Run only tests with one of these tags, and none that has a '-'"),
  test_size_filters: filter("Run only tests of these sizes, or with '-', of other sizes"),
  test_timeout_filters: filter("Run only tests with these timeouts, or with '-', with others"),
  test_lang_filters: filter("Run only tests of these languages, as in cc for cc_test, or with '-', of others"),
  combined_report: flag("string", "lcov, to merge the coverage of all the tests into one file", {
    default: "none",
    choices: ["none", "lcov"],
  }),
};
