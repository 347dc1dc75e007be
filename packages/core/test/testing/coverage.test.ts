import { readFileSync } from "node:fs";
import { attr, DefaultInfo, defineRule, instrumentedFiles } from "@buildgraph/core";
import { expect, test } from "vitest";
import { succeeded } from "#testing/workspace";
import { mergeLcov } from "../../src/execution/testing/lcov.ts";
import { read, withTests } from "./workspace.ts";

/** A language whose programs list, in the file `$HITS`, each source whose first line ran. */
const library = defineRule({
  name: "toy_library",
  attrs: { srcs: attr.labelList({ allowFiles: true }) },
  implementation: (ctx) => [DefaultInfo.create({}), instrumentedFiles(ctx, { sources: ctx.files("srcs") })],
});
const TOY = {
  name: "toy",
  coverage: {
    paths: { HITS: "hits" },
    collect: async ({ directory }) =>
      readFileSync(`${directory}/hits`, "utf8").replace(/(.+)\n/g, "SF:$1\nDA:1,1\nend_of_record\n"),
  },
};
const HITTING = {
  script: 'touch "$TEST_SHARD_STATUS_FILE"; printf "%s\\n" one.toy two.toy /usr/stranger >"$HITS"',
  deps: [":one", ":two"],
};
const open = () =>
  withTests(
    { a: { ...HITTING, shard_count: 2 }, b: HITTING },
    {
      rules: [TOY],
      files: { "one.toy": "", "two.toy": "" },
      declare: (p) => ["one", "two"].map((name) => p.add(library, { name, srcs: [`${name}.toy`] })),
    },
  );
const countsOf = (path) => read(path).match(/^(SF|DA):.*/gm);

test("shards add up to a test's report, and tests to the combined one", async () => {
  const { ws } = await open();
  for (const cached of [false, true]) {
    const result = succeeded(await ws.test(["//:all"], { coverage: true, flags: { combined_report: "lcov" } }));
    expect(result.tests[0].cached).toBe(cached);
    expect(countsOf(result.tests[0].coverage)).toEqual(["SF:one.toy", "DA:1,2", "SF:two.toy", "DA:1,2"]);
    expect(countsOf(result.coverageReport)).toEqual(["SF:one.toy", "DA:1,3", "SF:two.toy", "DA:1,3"]);
  }
});

test("--instrumentation_filter chooses the sources", async () => {
  const { ws } = await open();
  const { tests } = await ws.test(["//:b"], { coverage: true, flags: { instrumentation_filter: "//,-:one$" } });
  expect(countsOf(tests[0].coverage)).toEqual(["SF:two.toy", "DA:1,1"]);
});

test("functions and branches merge too", () => {
  const record = (calls, branches) => `SF:a\nFN:1,f\nFNDA:${calls},f\n${branches}\nDA:2,${calls}\nend_of_record\n`;
  const merged = mergeLcov([record(0, "BRDA:2,0,0,-\nBRDA:3,0,0,-"), record(4, "BRDA:2,0,0,3\nBRDA:3,0,0,-")]);
  expect(merged.split("\n").join(" ")).toBe(
    "SF:a FN:1,f FNDA:4,f FNF:1 FNH:1 BRDA:2,0,0,3 BRDA:3,0,0,- BRF:2 BRH:1 DA:2,4 LH:1 LF:1 end_of_record ",
  );
});
