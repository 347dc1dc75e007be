import { realpathSync } from "node:fs";
import { statusOf } from "../../files/disk-operations.ts";

export interface Mounts {
  /** Kept read-only even if they lie in a writable directory such as `/tmp`. */
  readonly readOnly: readonly string[];
  readonly writable: readonly string[];
  /** A sandbox's own directory, and the path at which every sandbox sees its own, so that no output can tell them apart. */
  readonly sandbox: readonly [own: string, seenAt: string];
}

export function findBubblewrap(searchPath: string | undefined): string | undefined {
  const directories = (searchPath ?? "/usr/bin:/bin").split(":").filter((directory) => directory.startsWith("/"));
  return directories.map((directory) => `${directory}/bwrap`).find((path) => statusOf(path)?.isFile());
}

/**
 * The start of a command that runs the rest with the machine read-only. There is no process namespace: with
 * `/tmp` shared, it would give actions equal process ids, and so equal names for their temporary files.
 */
export function bubblewrapCommand(program: string, mounts: Mounts, allowsNetwork: boolean): string[] {
  const bind = (option: string, paths: readonly string[]): string[] =>
    paths.filter((path) => statusOf(path)).flatMap((path) => [option, path, realpathSync(path)]);
  const [own, seenAt] = mounts.sandbox;
  return [
    program,
    ...bind("--ro-bind", ["/"]),
    ...bind("--dev-bind", ["/dev"]),
    ...bind("--bind", ["/proc", "/tmp"]),
    ...bind("--ro-bind", mounts.readOnly),
    ...bind("--bind", mounts.writable),
    ...["--bind", own, realpathSync(seenAt)],
    ...(allowsNetwork ? [] : ["--unshare-net"]),
    "--",
  ];
}
