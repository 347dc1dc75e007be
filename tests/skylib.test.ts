import { RepositoryMapping } from "@buildgraph/core";
import { defaults, openWorkspace } from "buildgraph";
import { expect, test } from "vitest";
import { needs } from "#testing/needs";
import { problemsOf, scratchWorkspace } from "#testing/workspace";

const SKYLIB = "/usr/share/bazel/tools/skylib";
const STARTING_BAZEL = ["unittest_e2e_test", "analysis_test_e2e_test", "common_settings_e2e_test"];

/** Skylib as the one external repository, with its toolchains registered. */
const repositories = {
  directory: () => SKYLIB,
  mapping: () => RepositoryMapping.identity,
  workspaceName: () => "_main",
  toolchains: () => [{ pattern: "@bazel_skylib//toolchains/unittest:all" }],
  bindings: () => new Map(),
};

test.runIf(needs("bazel-skylib"))("Skylib's own tests pass", async () => {
  const { ws } = await scratchWorkspace({}, { open: openWorkspace, loader: { ...defaults().loader, repositories } });
  const patterns = ["@bazel_skylib//tests:all", ...STARTING_BAZEL.map((name) => `-@bazel_skylib//tests:${name}`)];
  const result = await ws.test(patterns, { flags: { keep_going: true } });
  expect(
    result.tests.filter(({ status }) => status !== "passed"),
    problemsOf(result),
  ).toEqual([]);
  expect([result.outcome, result.tests.length], problemsOf(result)).toEqual(["passed", 70]);
});
