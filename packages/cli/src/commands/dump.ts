import type { CommandFlags } from "../command-line/flag-uses.ts";
import { CommandError } from "../exit-code.ts";
import { ACTION_FLAGS } from "../query/action-view.ts";
import { EDGE_FLAGS } from "../query/invocation.ts";
import { listActions } from "./aquery.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  action_graph: { type: "string", help: "The file to write, as aquery --output=proto would" },
  "action_graph:targets": { type: "list", commaSeparated: true, help: "Only the actions of these targets" },
  ...EDGE_FLAGS,
  ...ACTION_FLAGS,
};

export function run(invocation: WorkspaceInvocation): Promise<number> {
  const { flags } = invocation;
  const file = flags.string("action_graph");
  if (!file) throw new CommandError("dump needs --action_graph=FILE; Bazel's other dumps are not supported");
  const patterns = [...flags.list("action_graph:targets"), ...invocation.arguments];
  const quoted = patterns.map((pattern) => (pattern.includes('"') ? `'${pattern}'` : `"${pattern}"`));
  // No server remembers the last build, so the whole workspace stands in for it.
  return listActions(invocation, patterns.length > 0 ? `set(${quoted.join(" ")})` : "deps(//...)", "proto", file);
}
