import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { scratchDirectory } from "#testing/scratch";
import { GCOV_COLLECTOR } from "../src/coverage/collector.ts";
import { lcovOfIntermediate } from "../src/coverage/gcov-formats.ts";

const FILES = {
  "p/sign.c": "int sign(int n) {\n  if (n < 0)\n    return -1;\n  return 1;\n}\n",
  "p/main.c": "int sign(int);\nint main(void) { return sign(1) + sign(2) - 2; }\n",
  "p/unused.c": "int unused(void) { return 0; }\n",
  "bazel-out/bin/keep": "",
};

/** Compiles and runs the program, and returns what the collector makes of it, by source. */
async function measure(compiler, environment = process.env) {
  const [executionRoot, directory] = [scratchDirectory(FILES), scratchDirectory()];
  const run = (program, args, env) => execFileSync(program, args, { cwd: executionRoot, env });
  const names = ["sign", "main", "unused"];
  for (const name of names) run(compiler, ["--coverage", "-c", `p/${name}.c`, "-o", `bazel-out/bin/${name}.o`]);
  run(compiler, ["--coverage", "bazel-out/bin/sign.o", "bazel-out/bin/main.o", "-o", "program"]);
  run("./program", [], { GCOV_PREFIX: directory });
  const metadataFiles = names.map((name) => `bazel-out/bin/${name}.gcno`);
  const signal = new AbortController().signal;
  const lcov = await GCOV_COLLECTOR.collect({ executionRoot, directory, metadataFiles, environment, signal });
  const records = lcov.split("end_of_record\n").map((record) => record.split("\n"));
  return Object.fromEntries(records.map(([source, ...lines]) => [source.slice("SF:".length), lines]));
}

function expectCounts(sources) {
  expect(sources["p/sign.c"]).toEqual(
    expect.arrayContaining(["FN:1,sign", "FNDA:2,sign", "DA:2,2", "DA:3,0", "DA:4,2"]),
  );
  expect(sources["p/sign.c"].filter((line) => line.startsWith("BRDA:2,"))).toHaveLength(2);
  expect(sources["p/unused.c"]).toContain("DA:1,0");
}

describe("the gcov collector", () => {
  test("reads GCC's counts", async () => expectCounts(await measure("gcc")));

  test("reads what llvm-cov writes", () => {
    const text =
      "file:./p/a.c\nfunction:1,2,f\nlcount:2,2\nbranch:2,nottaken\nbranch:2,taken\nlcount:3,0\nbranch:3,notexec\n";
    expect(lcovOfIntermediate(text).split("\n").join(" ")).toBe(
      "SF:p/a.c FN:1,f FNDA:2,f DA:2,2 BRDA:2,0,0,0 BRDA:2,0,1,1 DA:3,0 BRDA:3,0,0,- end_of_record ",
    );
  });

  test("says so when there is no tool", async () => {
    await expect(measure("gcc", { ...process.env, GCOV: "no-such-gcov" })).rejects.toThrow("no-such-gcov: not found");
  });
});
