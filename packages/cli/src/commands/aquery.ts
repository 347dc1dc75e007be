import type { ActionQueryResult } from "@buildgraph/core";
import type { CommandFlags, FlagReader } from "../command-line/flag-uses.ts";
import { EXIT } from "../exit-code.ts";
import { actionGraph } from "../query/action-graph.ts";
import { actionSummary, actionText } from "../query/action-text.ts";
import { ACTION_FLAGS } from "../query/action-view.ts";
import { deliver, expressionOf, lines, type Pieces, QUERY_FLAGS, queryOptions } from "../query/invocation.ts";
import { encodeMessage } from "../query/message.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  output: {
    type: "string",
    choices: ["text", "summary", "jsonproto", "proto"],
    default: "text",
    help: "The format of the answer",
  },
  ...QUERY_FLAGS,
  ...ACTION_FLAGS,
};

export function run(invocation: WorkspaceInvocation): Promise<number> {
  return listActions(invocation, expressionOf(invocation), invocation.flags.string("output"));
}

/** Answers a query of actions in a format, into `file` if there is one. */
export async function listActions(
  invocation: WorkspaceInvocation,
  expression: string,
  output: string,
  file?: string,
): Promise<number> {
  const { workspace, flags } = invocation;
  const includeAspects = flags.bool("include_aspects");
  const result = await workspace.aquery(expression, { ...queryOptions(invocation), includeAspects });
  const failure = [EXIT.buildFailed, EXIT.buildFailed] as const;
  const isEmpty = result.actions.length === 0;
  return deliver(invocation, { result, isEmpty, failure, render: () => render(output, result, flags) }, file);
}

function render(output: string, result: ActionQueryResult, flags: FlagReader): Pieces | Promise<Pieces> {
  if (output === "text") return lines(actionText(result, flags));
  if (output === "summary") return lines(actionSummary(result));
  return encodeMessage(output, "analysis.ActionGraphContainer", actionGraph(result, flags));
}
