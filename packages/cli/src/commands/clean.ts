import type { CommandFlags } from "../command-line/flag-uses.ts";
import { CommandError, exitCodeOf } from "../exit-code.ts";
import { flags as buildFlags } from "./build.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  ...buildFlags,
  expunge: { type: "bool", help: "Remove the whole output base, with its fetched repositories" },
};

export async function run({ arguments: extra, workspace, request, flags }: WorkspaceInvocation): Promise<number> {
  if (extra.length > 0) throw new CommandError(`Unrecognized arguments: ${extra.join(" ")}`);
  return exitCodeOf(await workspace.clean({ ...request, expunge: flags.bool("expunge") }));
}
