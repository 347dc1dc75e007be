import { dirname, join, resolve } from "node:path";
import { diskFileSystem } from "../files/disk.ts";

const MARKERS = ["MODULE.bazel", "REPO.bazel", "WORKSPACE.bazel", "WORKSPACE"];

/** The nearest directory at or above `start` that is the root of a Bazel workspace. */
export function findWorkspaceRoot(start: string): string | undefined {
  const disk = diskFileSystem();
  for (let directory = resolve(start); ; directory = dirname(directory)) {
    if (MARKERS.some((name) => disk.status(join(directory, name)).type === "file")) return directory;
    if (directory === dirname(directory)) return undefined;
  }
}
