import { quoteForShell, type Spawn, sha256 } from "@buildgraph/core";
import { compareUtf8, type TreeNode } from "./merkle-tree.ts";
import { Action, type BlobDigest, Command } from "./protocol/messages.ts";
import { type Blob, blobOf } from "./store.ts";

/** A spawn in the protocol's terms. */
export interface RemoteAction {
  /** The key of the action cache. */
  readonly digest: BlobDigest;
  /** The `Action` and `Command` messages. */
  readonly blobs: readonly Blob[];
  readonly inputs: TreeNode;
}

export interface ActionSettings {
  readonly defaultProperties: Readonly<Record<string, string>>;
  /** Versions from 2.1 take one list of outputs, and earlier ones a list for each kind. */
  readonly hasOutputPaths: boolean;
}

export function remoteActionOf(
  spawn: Spawn,
  inputs: TreeNode,
  settings: ActionSettings,
  mayCache: boolean,
): RemoteAction {
  const pathsOf = (isWanted: (kind: string) => boolean): string[] =>
    spawn.outputs
      .filter(({ kind }) => isWanted(kind))
      .map(({ path }) => path)
      .sort(compareUtf8);
  const outputDirectories = pathsOf((kind) => kind === "directory");
  const properties = pairMessages(
    Object.keys(spawn.execProperties).length > 0 ? spawn.execProperties : settings.defaultProperties,
  );
  const platform = properties.length > 0 ? { properties } : undefined;
  // Rules count on finding their output directories, and a worker makes only the parents.
  const preamble = [
    "/bin/sh",
    "-c",
    `/bin/mkdir -p -- ${outputDirectories.map(quoteForShell).join(" ")} && exec "$@"`,
    "sh",
  ];

  const command = blobOf(
    Command.encode({
      argv: [...(outputDirectories.length > 0 ? preamble : []), ...spawn.argv],
      env: pairMessages(spawn.env),
      platform,
      ...(settings.hasOutputPaths
        ? { outputPaths: pathsOf(() => true) }
        : { outputFiles: pathsOf((kind) => kind !== "directory"), outputDirectories }),
    }),
  );
  const action = blobOf(
    Action.encode({
      command: command.digest,
      inputRoot: inputs.blob.digest,
      timeout: spawn.timeoutSeconds ? { seconds: Math.ceil(spawn.timeoutSeconds), nanos: 0 } : undefined,
      doNotCache: !mayCache,
      // The host's compiler is no input, yet machines with different ones must not share results.
      salt: Buffer.from(
        spawn.hostTools.length > 0
          ? sha256(JSON.stringify(spawn.hostTools.map(({ path, state }) => [path, "digest" in state && state.digest])))
          : "",
      ),
      platform,
    }),
  );
  return { digest: action.digest, blobs: [action, command], inputs };
}

function pairMessages(record: Readonly<Record<string, string>>): { name: string; value: string }[] {
  return Object.entries(record)
    .map(([name, value]) => ({ name, value }))
    .sort((left, right) => compareUtf8(left.name, right.name));
}
