import { spellingHint } from "@buildgraph/core";
import { CommandError, EXIT, exitCodeOf } from "../exit-code.ts";
import type { WorkspaceInvocation } from "./command.ts";
import { version } from "./version.ts";

export { flags } from "./build.ts";

export async function run({ arguments: keys, workspace, request, terminal }: WorkspaceInvocation): Promise<number> {
  const result = await workspace.info(request);
  if (!result.paths) return exitCodeOf(result);
  const values = new Map<string, string>(Object.entries({ ...result.paths, release: `buildgraph ${version()}` }));
  const unknown = keys.find((key) => !values.has(key));
  if (unknown !== undefined) {
    const hint = spellingHint(unknown, values.keys()) ?? `the keys are ${[...values.keys()].sort().join(", ")}`;
    throw new CommandError(`unknown key: '${unknown}'`, { hint });
  }
  for (const key of keys.length > 0 ? keys : [...values.keys()].sort())
    terminal.print(`${keys.length === 1 ? "" : `${key}: `}${values.get(key)}\n`);
  return EXIT.success;
}
