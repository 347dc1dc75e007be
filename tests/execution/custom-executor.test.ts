import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { CommandWorkspace } from "#testing/command";

test("the example builds with its own executor", async () => {
  const script = fileURLToPath(new URL("../../examples/custom-executor/build.js", import.meta.url));
  const { stdout, stderr } = await new CommandWorkspace({}).startProgram([process.execPath, script]).outcome;
  expect(stdout, stderr).toBe("copying: //:sort\ncopying: //:shout\nAPPLE\nPEAR\n");
});
