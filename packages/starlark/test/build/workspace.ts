import type { ConfiguredTarget, RulePack, Workspace } from "@buildgraph/core";
import { starlarkLoader } from "@buildgraph/starlark/build";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

type Files = Readonly<Record<string, string>>;

export interface Fixture {
  readonly ws: Workspace;
  write(files: Files): void;
  /** Analyses a target, which must succeed, and gives it with what was printed meanwhile. */
  analyze(label: string, flags?: object): Promise<{ target: ConfiguredTarget; printed: string[] }>;
  /** The text of the diagnostics of analysing a target, with paths relative to the workspace. */
  problems(label: string, flags?: object): Promise<string>;
}

export async function starlarkWorkspace(files: Files, rules: readonly RulePack[] = []): Promise<Fixture> {
  const { ws, root, write, takeEvents } = await scratchWorkspace(
    { BUILD: "", ...files },
    { loader: starlarkLoader(), rules },
  );
  return {
    ws,
    write,
    async analyze(label, flags) {
      const { targets } = succeeded(await ws.analyze([label], { flags }));
      return { target: targets[0], printed: takeEvents("print").map(({ message }) => message) };
    },
    problems: async (label, flags) => problemsOf(await ws.analyze([label], { flags })).replaceAll(`${root}/`, ""),
  };
}

/** A workspace whose target `//:t` has a rule with these lines as its implementation. */
export function withRule(
  lines: readonly string[],
  { before = "", options = "", declared = "", files = {} } = {},
): Promise<Fixture> {
  const body = lines.map((line) => `    ${line}\n`).join("");
  return starlarkWorkspace({
    "defs.bzl": `${before}\ndef _impl(ctx):\n${body}\nr = rule(_impl, ${options})\n`,
    BUILD: `load(":defs.bzl", "r")\nr(name = "t", ${declared})\n`,
    ...files,
  });
}
