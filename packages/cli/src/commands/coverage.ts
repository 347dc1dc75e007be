import type { WorkspaceInvocation } from "./command.ts";
import { run as runTests } from "./test.ts";

export { flags } from "./test.ts";

export function run(invocation: WorkspaceInvocation): Promise<number> {
  return runTests(invocation, { coverage: true });
}
