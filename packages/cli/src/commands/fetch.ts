import type { CommandFlags } from "../command-line/flag-uses.ts";
import { exitCodeOf } from "../exit-code.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  all: { type: "bool", help: "Fetch every repository, as happens when there is no pattern and no --repo" },
  repo: { type: "list", help: "Fetch this repository, given as @name or @@canonical_name" },
  force: { type: "bool", help: "Fetch again what is up to date" },
};

export async function run({
  arguments: patterns,
  workspace,
  request,
  flags,
  reporter,
  terminal,
}: WorkspaceInvocation): Promise<number> {
  const repositories = flags.list("repo");
  const all = flags.bool("all") || patterns.length + repositories.length === 0;
  const result = await workspace.fetch(patterns, { ...request, repositories, all, force: flags.bool("force") });
  reporter.finish();
  if (result.ok) terminal.message("info", `External repositories up to date: ${result.repositories.size}`);
  return exitCodeOf(result);
}
