import { expect, test } from "vitest";
import { runScript, scratchExamples } from "#testing/examples";

test("the example's executor runs the build", async () => {
  const { stdout, stderr } = await runScript(scratchExamples(), "custom-executor/build.js");
  expect(stdout, stderr).toBe("copying: //:sort\ncopying: //:shout\nAPPLE\nPEAR\n");
});
