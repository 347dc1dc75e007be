import { testSuite } from "@buildgraph/core";
import { genrule } from "@buildgraph/rules-generic";
import { expect, test } from "vitest";
import { statusesOf, withTests } from "./workspace.ts";

const open = () =>
  withTests(
    {
      unit: { size: "small", tags: ["fast"] },
      db: { tags: ["fast", "storage"] },
      soak: { timeout: "eternal" },
      hand: { tags: ["manual"] },
    },
    {
      declare(p) {
        p.add(testSuite, { name: "suite", tests: [":hand", ":unit"], tags: ["manual"] });
        p.add(genrule, { name: "file", outs: ["out"], cmd: "touch $@" });
      },
    },
  );

test.each([
  [{}, "db soak unit"],
  [{ test_tag_filters: ["fast,-storage"] }, "unit"],
  [{ test_tag_filters: ["-fast"] }, "soak"],
  [{ test_size_filters: ["-small"] }, "db soak"],
  [{ test_timeout_filters: ["short,eternal"] }, "soak unit"],
  [{ test_lang_filters: ["sh"] }, "db soak unit"],
  [{ test_lang_filters: ["cc"] }, ""],
])("%j runs '%s'", async (flags, names) => {
  const { all } = await open();
  expect(Object.keys(statusesOf(await all(flags))).join(" ")).toBe(names);
});

test("a suite stands for its tests", async () => {
  const { ws } = await open();
  expect(statusesOf(await ws.test(["//:suite"]))).toEqual({ hand: "passed", unit: "passed" });
});

test("what does not run is still built, but for --build_tests_only", async () => {
  const { all } = await open();
  const built = async (flags) => (await all({ test_size_filters: ["small"], ...flags })).targets.map((t) => t.label);
  expect((await built({})).sort()).toEqual(["//:db", "//:file", "//:soak", "//:unit"]);
  expect(await built({ build_tests_only: true })).toEqual(["//:unit"]);
});

test("an incompatible test is skipped", async () => {
  const { all } = await withTests({ here: {}, never: { target_compatible_with: ["@platforms//:incompatible"] } });
  const result = await all();
  expect([result.outcome, statusesOf(result)]).toEqual(["passed", { here: "passed", never: "skipped" }]);
});
