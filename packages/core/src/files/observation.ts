/**
 * Everything that loading and analysis learn about the world is an observation: plain data that can be
 * checked again later, in this process or another. If all of them hold, so does everything derived.
 */
import { basename } from "node:path";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { compareText } from "../label/label.ts";
import { type Digest, sha256 } from "./digest.ts";
import type { DirectoryEntry, FileStatus, FileSystem, FileType } from "./file-system.ts";

/** The largest file that loading reads whole. */
const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** What lies outside the graph. */
export interface Surroundings {
  readonly fileSystem: FileSystem;
  readonly environment: Readonly<Record<string, string | undefined>>;
}

export interface ObservedValues {
  type: FileType;
  contents: Uint8Array | undefined;
  digest: Digest | undefined;
  listing: readonly DirectoryEntry[];
  realPath: string | undefined;
  variable: string | undefined;
}

export type ObservationKind = keyof ObservedValues;

export interface Observation {
  readonly kind: ObservationKind;
  /** An absolute path, or the name of an environment variable. */
  readonly subject: string;
  /** Equal exactly when the observed values are. */
  readonly fingerprint: string;
  /** The file's stamp when the fingerprint was last confirmed. */
  stamp?: string | undefined;
}

/** Looks at the world once. */
export function observe<Kind extends ObservationKind>(
  kind: Kind,
  subject: string,
  surroundings: Surroundings,
): [value: ObservedValues[Kind], observation: Observation] {
  // The status comes first: a change between it and the read then shows as a new stamp.
  const status = kind === "variable" ? NO_FILE : surroundings.fileSystem.status(subject);
  const value = READERS[kind](subject, status, surroundings);

  return [
    value,
    { kind, subject, fingerprint: fingerprintOf(value), stamp: STAMPED.has(kind) ? status.stamp : undefined },
  ];
}

/** Whether looking again would give the same value. A touched but unchanged file holds, and gets its new stamp. */
export function stillHolds(observation: Observation, surroundings: Surroundings): boolean {
  const { kind, subject, stamp, fingerprint } = observation;
  try {
    if (stamp !== undefined && surroundings.fileSystem.status(subject).stamp === stamp) return true;
    const [, current] = observe(kind, subject, surroundings);
    if (current.fingerprint !== fingerprint) return false;
    observation.stamp = current.stamp;
    return true;
  } catch {
    // The node that looks again reports the error.
    return false;
  }
}

const NO_FILE: FileStatus = { type: "missing", size: 0 };
const STAMPED: ReadonlySet<ObservationKind> = new Set(["contents", "digest", "listing"]);

const READERS: {
  [Kind in ObservationKind]: (subject: string, status: FileStatus, surroundings: Surroundings) => ObservedValues[Kind];
} = {
  type: (_, { type }) => type,
  contents(path, { type, size }, { fileSystem }) {
    if (size > MAX_FILE_BYTES) {
      const message = `${path} has ${size} bytes, over the limit of ${MAX_FILE_BYTES} for a file read while loading`;
      throw new BuildError("file-too-large", message, { transient: true });
    }
    return type === "file" ? fileSystem.read(path) : undefined;
  },
  digest: (path, { type }, { fileSystem }) => (type === "file" ? sha256(fileSystem.read(path)) : undefined),
  listing(path, { type }, { fileSystem }) {
    if (type !== "directory") return [];
    const entries = fileSystem.list(path).filter((entry) => !isOutputLink(path, entry));
    return entries.sort((left, right) => compareText(left.name, right.name));
  },
  realPath: (path, { type }, { fileSystem }) =>
    type === "missing" || type === "loop" ? undefined : fileSystem.realPath(path),
  variable: (name, _, { environment }) => environment[name],
};

/** The `bazel-*` links that a build leaves in a workspace, which are never sources. */
export function isOutputLink(directory: string, { name, type }: DirectoryEntry): boolean {
  if (type !== "symlink" || !name.startsWith("bazel-")) return false;
  return ["bin", "out", "testlogs", "genfiles", basename(directory)].includes(name.slice("bazel-".length));
}

function fingerprintOf(value: ObservedValues[ObservationKind]): string {
  if (value === undefined) return "";
  if (typeof value === "string") return `=${value}`;
  return sha256(value instanceof Uint8Array ? value : JSON.stringify(value));
}
