import { openWorkspace } from "buildgraph";
import { expect, test } from "vitest";
import { needs } from "#testing/needs";
import { problemsOf, scratchWorkspace } from "#testing/workspace";

const SKYLIB = "/usr/share/bazel/tools/skylib";
const STARTING_BAZEL = ["unittest_e2e_test", "analysis_test_e2e_test", "common_settings_e2e_test"];

const WORKSPACE = `
local_repository(name = "bazel_skylib", path = "${SKYLIB}")
load("@bazel_skylib//:workspace.bzl", "bazel_skylib_workspace")
bazel_skylib_workspace()
`;

test.runIf(needs("bazel-skylib"))("Skylib's own tests pass", async () => {
  const { ws } = await scratchWorkspace({ WORKSPACE }, { open: openWorkspace });
  const patterns = ["@bazel_skylib//tests:all", ...STARTING_BAZEL.map((name) => `-@bazel_skylib//tests:${name}`)];
  const result = await ws.test(patterns, { flags: { keep_going: true, fetch: false } });
  expect(
    result.tests.filter(({ status }) => status !== "passed"),
    problemsOf(result),
  ).toEqual([]);
  expect([result.outcome, result.tests.length], problemsOf(result)).toEqual(["passed", 70]);
});
