import { existsSync, readdirSync } from "node:fs";
import { DefaultInfo, defineRule, defineTransition } from "@buildgraph/core";
import { genrule, shBinary } from "@buildgraph/rules-generic";
import { expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { problemsOf } from "#testing/workspace";
import { logOf, read, statusesOf, withTests } from "./workspace.ts";

test.each(["sandboxed", "local"])("a %s test gets its runfiles, arguments and variables", async (spawn_strategy) => {
  const script = `[[ . -ef $TEST_SRCDIR/$TEST_WORKSPACE && $TEST_TMPDIR == /* && $HOME == $TEST_TMPDIR ]] || exit
    echo $(ls -A "$TEST_TMPDIR") $(cat "$(rlocation $TEST_WORKSPACE/note)") "$@" $TEST_TARGET $TEST_SIZE $TEST_TIMEOUT $TESTBRIDGE_TEST_ONLY
    echo $OWN $GIVEN $PASSED $INHERITED $STRAY
    touch "$TEST_TMPDIR/litter"`;
  const { first } = await withTests(
    { t: { script, size: "large", data: ["note"], args: ["a"], env: { OWN: "own" }, env_inherit: ["INHERITED"] } },
    { files: { note: "noted" }, environment: { PASSED: "passed", INHERITED: "inherited", STRAY: "stray" } },
  );
  const flags = { spawn_strategy, test_arg: ["b"], test_env: ["GIVEN=given", "PASSED"], test_filter: "F" };
  await first(flags);
  const again = await first({ ...flags, cache_test_results: "no" });
  expect(logOf(again)).toBe("noted a b //:t large 900 F\nown given passed inherited\n");
});

test("a spawn holds no path of this machine", async () => {
  const spawns = [];
  const open = ({ next }) => ({ execute: (spawn, context) => spawns.push(spawn) && next.execute(spawn, context) });
  const { ws, first, root } = await withTests({ t: {} }, { executorPlugins: [{ name: "spy", open }] });
  expect((await first()).status).toBe("passed");
  const text = JSON.stringify(spawns.map(({ argv, env, outputs }) => [argv, env, outputs]));
  expect(spawns.map(({ mnemonic }) => mnemonic)).toEqual(["TestRunner"]);
  expect([text.includes(root), text.includes(ws.outputBase)]).toEqual([false, false]);
});

test("the outcome tells failed tests from none, and from a broken build", async () => {
  const { ws, all, takeEvents } = await withTests(
    { good: {}, bad: { script: "exit 7" }, unbuilt: { data: [":broken"] } },
    { declare: (p) => p.add(genrule, { name: "broken", outs: ["never"], cmd: "false" }) },
  );
  expect(await ws.test(["//:good"])).toMatchObject({ ok: true, outcome: "passed" });
  expect(await ws.test(["//:good.sh"])).toMatchObject({ ok: true, outcome: "no-tests" });
  const failed = await ws.test(["//:good", "//:bad"]);
  expect(failed).toMatchObject({ ok: false, outcome: "tests-failed", diagnostics: [] });
  expect(failed.tests[0].runs[0].exitCode).toBe(7);
  takeEvents();
  const result = await all({ keep_going: true });
  expect(result.outcome).toBe("build-failed");
  expect(statusesOf(result)).toEqual({ bad: "failed", good: "passed", unbuilt: "failed-to-build" });
  expect(takeEvents("test-finished")).toHaveLength(3);
});

test("a test's own report stands, and any other gets one", async () => {
  const { all } = await withTests({
    own: { script: 'echo mine >"$XML_OUTPUT_FILE"; echo kept >"$TEST_UNDECLARED_OUTPUTS_DIR/file"' },
    silent: { script: "printf '<&\\1'; exit 1" },
  });
  const [own, silent] = (await all()).tests.map(({ runs }) => runs[0]);
  expect([read(own.xml), read(`${own.undeclaredOutputs}/file`)]).toEqual(["mine\n", "kept\n"]);
  expect(read(silent.xml)).toMatch(/<error message="exited with code 1">.*<system-out>&lt;&amp;\?</s);
  expect(silent.undeclaredOutputs).toBeUndefined();
});

test("an early exit, and a shard that ignores sharding, fail", async () => {
  const { all } = await withTests({
    early: { script: 'touch "$TEST_PREMATURE_EXIT_FILE"' },
    whole: { shard_count: 2 },
  });
  expect(statusesOf(await all())).toEqual({ early: "failed", whole: "failed" });
  expect(statusesOf(await all({ incompatible_check_sharding_support: false })).whole).toBe("passed");
});

test("each shard of each run has its own log", async () => {
  const script = 'touch "$TEST_SHARD_STATUS_FILE"; echo $TEST_SHARD_INDEX/$TEST_TOTAL_SHARDS $TEST_RANDOM_SEED';
  const { first } = await withTests({ t: { script, shard_count: 2 } });
  const { status, runs } = await first({ runs_per_test: ["5", "//:t@2", "other@7"] });
  expect(status).toBe("passed");
  expect(runs.map(({ log }) => `${log.split("/").at(-2)} ${read(log)}`)).toEqual([
    "shard_1_of_2_run_1_of_2 0/2 1\n",
    "shard_1_of_2_run_2_of_2 0/2 2\n",
    "shard_2_of_2_run_1_of_2 1/2 1\n",
    "shard_2_of_2_run_2_of_2 1/2 2\n",
  ]);
});

test("a flaky test is tried again, and keeps the log of each attempt", async () => {
  const tally = `${scratchDirectory()}/tally`;
  const script = `echo >>${tally}; n=$(wc -l <${tally}); echo attempt $n; ((n == 3))`;
  const { first } = await withTests({ t: { script, flaky: true, local: true } });
  const { status, runs } = await first();
  expect(status).toBe("flaky");
  expect(runs[0].attempts.map(({ log }) => read(log))).toEqual(["attempt 1\n", "attempt 2\n", "attempt 3\n"]);
  const later = await first({ cache_test_results: "no", flaky_test_attempts: ["2"] });
  expect([later.status, later.runs[0].attempts.length]).toEqual(["failed", 2]);
  expect(existsSync(runs[0].attempts[1].log)).toBe(false);
});

test("--runs_per_test_detects_flakes forgives a test that sometimes passes", async () => {
  const { first } = await withTests({ t: { script: "((TEST_RUN_NUMBER == 2))" } });
  expect((await first({ runs_per_test: ["2"] })).status).toBe("failed");
  expect((await first({ runs_per_test: ["2"], runs_per_test_detects_flakes: true })).status).toBe("flaky");
});

test("a test that overstays is stopped", async () => {
  const { first } = await withTests({ t: { script: "echo waiting; sleep 600" } });
  const summary = await first({ test_timeout: "1" });
  expect(summary.status).toBe("timeout");
  expect(logOf(summary)).toContain("timed out");
});

test("an exclusive test has the machine to itself", async () => {
  const room = scratchDirectory();
  const visit = `touch ${room}/$$; sleep 0.2; n=$(ls ${room} | wc -l); rm ${room}/$$`;
  const alone = { script: `${visit}; ((n == 1))`, tags: ["exclusive", "local"] };
  const { all } = await withTests({ a: alone, b: { script: visit, tags: ["local"] }, c: alone });
  expect((await all({ jobs: "4" })).outcome).toBe("passed");
  expect(readdirSync(room)).toEqual([]);
});

test("--run_under takes a command or a target", async () => {
  const { first } = await withTests(
    { t: { script: 'echo "$MARK" "$@"', args: ["'a  b'"] } },
    {
      declare: (p) => p.add(shBinary, { name: "under", srcs: ["under.sh"] }),
      files: { "under.sh": '#!/bin/bash\nMARK=$1 exec "$2" "$3"' },
    },
  );
  expect(logOf(await first({ run_under: "env 'MARK=by env'" }))).toBe("by env a  b\n");
  expect(logOf(await first({ run_under: "//:under target" }))).toBe("target a  b\n");
});

test("streamed output arrives as events", async () => {
  const { first, takeEvents } = await withTests({ t: { script: "echo one; sleep 0.2; echo twö" } });
  await first({ test_output: "streamed" });
  expect(takeEvents("test-output").reduce((all, { text }) => all + text, "")).toBe("one\ntwö\n");
});

test("--notest_keep_going stops at the first failure", async () => {
  const { all } = await withTests({ a: { script: "exit 1" }, b: { script: "sleep 600" } });
  const result = await all({ test_keep_going: false, jobs: "2" });
  expect([result.outcome, statusesOf(result)]).toEqual(["tests-failed", { a: "failed", b: "no-status" }]);
});

test.each([
  { test_timeout: "1,2" },
  { runs_per_test: ["0"] },
  { flaky_test_attempts: ["(@2"] },
  { test_size_filters: ["tiny"] },
  { test_sharding_strategy: "some" },
  { cache_test_results: "maybe" },
])("%j is refused", async (flags) => {
  const { all } = await withTests({ t: {} });
  const result = await all(flags);
  expect(result.diagnostics.map(({ code }) => code)).toEqual(["invalid-flag"]);
  expect(problemsOf(result)).toContain(`--${Object.keys(flags)[0]}`);
});

test("a test's own transition can set --test_arg", async () => {
  const ARGS = "//command_line_option:test_arg";
  const cfg = defineTransition({
    inputs: [ARGS],
    outputs: [ARGS],
    implementation: (settings) => ({ [ARGS]: ["first", ...settings[ARGS]] }),
  });
  const echoTest = defineRule({
    name: "echo_test",
    test: true,
    cfg,
    implementation({ actions, label }) {
      const executable = actions.declareFile(label.name);
      actions.write(executable, '#!/bin/sh\necho "$@"\n', { executable: true });
      return [DefaultInfo.create({ executable })];
    },
  });
  const { all } = await withTests({}, { declare: (p) => p.add(echoTest, { name: "t" }) });
  expect(logOf((await all({ test_arg: ["second"] })).tests[0])).toBe("first second\n");
});
