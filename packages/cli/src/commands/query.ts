import { type Target, topologicalOrder } from "@buildgraph/core";
import type { CommandFlags } from "../command-line/flag-uses.ts";
import { FORMAT_FLAGS, FORMATS } from "../query/formats.ts";
import { deliver, expressionOf, type Pieces, QUERY_FAILURE, QUERY_FLAGS, queryOptions } from "../query/invocation.ts";
import type { Listing } from "../query/listing.ts";
import { encodeResults, MESSAGE_FORMATS } from "../query/message.ts";
import { targetMessage } from "../query/target-message.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  output: {
    type: "string",
    choices: [...Object.keys(FORMATS), ...MESSAGE_FORMATS],
    default: "label",
    help: "The format of the answer",
  },
  order_output: {
    type: "string",
    choices: ["auto", "no", "deps", "full"],
    default: "auto",
    help: "With deps or full, list each target before its dependencies; otherwise by label",
  },
  ...QUERY_FLAGS,
  ...FORMAT_FLAGS,
};

export async function run(invocation: WorkspaceInvocation): Promise<number> {
  const { workspace, flags } = invocation;
  const expression = expressionOf(invocation);
  const result = await workspace.query(expression, queryOptions(invocation));
  const listing: Listing<Target> = {
    targets: ["deps", "full"].includes(flags.string("order_output")) ? topologicalOrder(result) : result.targets,
    dependenciesOf: result.dependenciesOf,
    flags,
    root: workspace.root,
    expression,
    targetOf: (target) => target,
    nameOf: ({ label }) => String(label),
  };
  return deliver(invocation, {
    result,
    isEmpty: result.targets.length === 0,
    failure: QUERY_FAILURE,
    render: () => render(flags.string("output"), listing),
  });
}

function render(output: string, listing: Listing<Target>): Pieces | Promise<Pieces> {
  const format = FORMATS[output];
  if (format) return format(listing);
  const messages = listing.targets.map((target) => targetMessage(listing, target));
  return encodeResults(output, { type: "query.QueryResult", field: "target", itemType: "query.Target" }, messages);
}
