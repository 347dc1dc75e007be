import { Label } from "@buildgraph/core";
import { CommandError } from "../exit-code.ts";
import { deliver, lines, QUERY_FAILURE } from "../query/invocation.ts";
import type { WorkspaceInvocation } from "./command.ts";

export { OUTPUT_FLAGS as flags } from "../query/invocation.ts";

export async function run(invocation: WorkspaceInvocation): Promise<number> {
  const { arguments: files, workspace, request } = invocation;
  if (files.length === 0) throw new CommandError("owners needs at least one file");
  const result = await workspace.owners(files, request);
  const labels = [...new Set([...result.owners.values()].flat().map(({ label }) => label))].sort(Label.compare);
  const isEmpty = labels.length === 0;
  return deliver(invocation, { result, isEmpty, failure: QUERY_FAILURE, render: () => lines(labels.map(String)) });
}
