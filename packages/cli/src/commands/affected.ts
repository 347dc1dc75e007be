import type { AffectedTarget, Change, ChangeKind } from "@buildgraph/core";
import type { CommandFlags } from "../command-line/flag-uses.ts";
import { CommandError } from "../exit-code.ts";
import { deliver, lines, OUTPUT_FLAGS, QUERY_FAILURE } from "../query/invocation.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  base: { type: "string", help: "Compare the working tree with this git revision, instead of naming files" },
  tests: { type: "bool", aliases: ["tests_only"], help: "List only tests" },
  why: { type: "bool", aliases: ["reasons"], help: "After each label, say what change reaches it" },
  universe_scope: { type: "list", commaSeparated: true, default: ["//..."], help: "The targets to choose among" },
  ...OUTPUT_FLAGS,
};

const PHRASES: Readonly<Record<ChangeKind, (subject: string, file: string | undefined) => string>> = {
  contents: (subject) => `${subject} changed`,
  declaration: (subject) => `the attributes or the rule of ${subject} changed`,
  added: (subject) => `${subject} is new`,
  deleted: (subject, file) => `${file} is gone from ${subject}`,
  package: (subject, file) => `${file} changed, and with it the package of ${subject}`,
  setup: (subject, file) => `${file} changed, and sets up ${subject}`,
};

export async function run(invocation: WorkspaceInvocation): Promise<number> {
  const { workspace, request, flags } = invocation;
  const options = { ...request, patterns: flags.list("universe_scope"), testsOnly: flags.bool("tests") };
  const result = await workspace.affected(changeOf(invocation), options);
  const show = (each: AffectedTarget): string => each.target.label + (flags.bool("why") ? `\t${reasonOf(each)}` : "");
  const isEmpty = result.targets.length === 0;
  return deliver(invocation, {
    result,
    isEmpty,
    failure: QUERY_FAILURE,
    render: () => lines(result.targets.map(show)),
  });
}

function changeOf({ arguments: files, flags }: WorkspaceInvocation): Change {
  if (flags.has("base") === files.length > 0) throw new CommandError("affected takes either files or --base=REVISION");
  return flags.has("base") ? { base: flags.string("base") } : { files };
}

function reasonOf({ cause, via }: AffectedTarget): string {
  const phrase = PHRASES[cause.kind](String(cause.label), cause.file);
  return via === undefined || via === cause.label ? phrase : `${phrase}, which it needs through ${via}`;
}
