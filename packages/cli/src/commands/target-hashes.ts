import { deliver, QUERY_FAILURE } from "../query/invocation.ts";
import type { WorkspaceInvocation } from "./command.ts";

export { OUTPUT_FLAGS as flags } from "../query/invocation.ts";

export async function run(invocation: WorkspaceInvocation): Promise<number> {
  const { arguments: patterns, workspace, request } = invocation;
  const result = await workspace.targetHashes(patterns.length > 0 ? patterns : ["//..."], request);
  const render = (): string[] => [`${JSON.stringify(Object.fromEntries(result.hashes), undefined, 2)}\n`];
  return deliver(invocation, { result, isEmpty: result.hashes.size === 0, failure: QUERY_FAILURE, render });
}
