import { observed } from "../files/observer.ts";
import { sameData } from "../graph/equality.ts";
import { defineSyncNode, type SyncNodeKind } from "../graph/node-kind.ts";
import type { Configuration } from "./configuration.ts";

const FIXED_PATH = "/bin:/usr/bin:/usr/local/bin";

/** The variables of actions that ask for the shell's environment: `PATH`, and whatever `--action_env` lets in. */
export const actionEnvironmentNode: SyncNodeKind<Configuration, Readonly<Record<string, string>>> = defineSyncNode({
  name: "action environment",
  equals: sameData,
  compute(configuration, graph) {
    const inherited = configuration.bool("incompatible_strict_action_env") ? [] : ["PATH", "LD_LIBRARY_PATH"];
    const variables = resolveVariables([...inherited, ...configuration.list("action_env")], (name) =>
      observed.variable(graph, name),
    );
    return { PATH: FIXED_PATH, ...variables };
  },
});

/** Reads flags of the form `NAME=VALUE`, or `NAME` to inherit. The last of each name stands. */
export function resolveVariables(
  entries: readonly string[],
  inherit: (name: string) => string | undefined,
): Record<string, string> {
  const variables = new Map<string, string>();
  for (const entry of entries) {
    const equals = entry.indexOf("=");
    const [name, value] = equals < 0 ? [entry, inherit(entry)] : [entry.slice(0, equals), entry.slice(equals + 1)];
    if (value === undefined) variables.delete(name);
    else variables.set(name, value);
  }
  return Object.fromEntries(variables);
}
