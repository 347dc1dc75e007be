import { type ConfiguredNode, DefaultInfo, outputsOf, providerOf } from "@buildgraph/core";
import { type TargetFormatter, targetFormatter } from "@buildgraph/starlark/build";
import type { CommandFlags } from "../command-line/flag-uses.ts";
import { readTextFile } from "../command-line/text-file.ts";
import { CommandError, EXIT } from "../exit-code.ts";
import { explained } from "../explained.ts";
import { configurationMessage } from "../query/action-graph.ts";
import { FORMAT_FLAGS, FORMATS } from "../query/formats.ts";
import { deliver, expressionOf, lines, type Pieces, QUERY_FLAGS, queryOptions } from "../query/invocation.ts";
import type { Listing } from "../query/listing.ts";
import { encodeResults, MESSAGE_FORMATS } from "../query/message.ts";
import { targetMessage } from "../query/target-message.ts";
import type { WorkspaceInvocation } from "./command.ts";

export const flags: CommandFlags = {
  output: {
    type: "string",
    choices: [...Object.keys(FORMATS), ...MESSAGE_FORMATS, "files", "providers", "starlark"],
    default: "label",
    help: "The format of the answer",
  },
  "starlark:expr": { type: "string", help: "For --output=starlark: an expression in 'target' to print" },
  "starlark:file": { type: "string", help: "For --output=starlark: a file that defines format(target)" },
  ...QUERY_FLAGS,
  ...FORMAT_FLAGS,
};

const CHECKSUM_LENGTH = 7;
const CONTAINER = { type: "analysis.CqueryResult", field: "results", itemType: "analysis.ConfiguredTarget" };

export async function run(invocation: WorkspaceInvocation): Promise<number> {
  const { workspace, flags } = invocation;
  const expression = expressionOf(invocation);
  const formatter = flags.string("output") === "starlark" ? starlarkFormatter(invocation) : undefined;
  const result = await workspace.cquery(expression, queryOptions(invocation));
  const listing: Listing<ConfiguredNode> = {
    ...result,
    flags,
    root: workspace.root,
    expression,
    targetOf: ({ target }) => target,
    nameOf: ({ target, configuration }) =>
      `${target.label} (${configuration?.checksum.slice(0, CHECKSUM_LENGTH) ?? "null"})`,
  };
  return deliver(invocation, {
    result,
    isEmpty: result.targets.length === 0,
    failure: [EXIT.buildFailed, EXIT.buildFailed],
    render: () =>
      formatter
        ? lines(
            explained(EXIT.buildFailed, () => result.targets.map(formatter)),
            flags,
          )
        : render(listing),
  });
}

function render(listing: Listing<ConfiguredNode>): Pieces | Promise<Pieces> {
  const { targets, flags, nameOf } = listing;
  const output = flags.string("output");
  const format = FORMATS[output];
  if (format) return format(listing);
  if (output === "files") {
    const files = targets.flatMap(({ configured }) => outputsOf(configured, flags.list("output_groups")));
    return lines(new Set(files.map(({ path }) => path)), flags);
  }
  if (output === "providers") {
    const namesOf = ({ configured }: ConfiguredNode): string =>
      [DefaultInfo, ...configured.providers.map(providerOf)].join(", ");
    return lines(
      targets.map((node) => `${nameOf(node)} [${namesOf(node)}]`),
      flags,
    );
  }
  const messages = targets.map((node) => ({
    target: targetMessage(listing, node),
    configuration: configurationMessage(node.configuration),
  }));
  return encodeResults(output, CONTAINER, messages);
}

function starlarkFormatter({ flags, reporter }: WorkspaceInvocation): TargetFormatter {
  const [expression, path] = [flags.string("starlark:expr"), flags.string("starlark:file")];
  if (expression && path) throw new CommandError("--starlark:expr cannot be used with --starlark:file");
  const source = path ? { path, text: readTextFile(path) } : { expression: expression || "str(target.label)" };
  return explained(EXIT.commandLine, () => targetFormatter(source, reporter.listener));
}
