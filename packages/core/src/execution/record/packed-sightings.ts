/** Sightings as they are stored. A build with nothing to do spends most of its time here, so they make few objects. */
import type { Stats } from "node:fs";
import { isSystemError } from "../../diagnostic/diagnostic.ts";
import { statusOf } from "../../files/disk-operations.ts";
import { TimeSlice } from "../../graph/time-slice.ts";
import { LINK_MARK, linkText, type Sighting } from "./sighting.ts";

export interface PackedSightings {
  /** Each directory, with its final slash, and some names in it with slashes between them. */
  readonly directories: readonly (readonly [directory: string, names: string])[];
  /** The metadata of each of those paths in turn, as doubles in base64. */
  readonly numbers: string;
  readonly links: readonly Sighting[];
}

/** The fields of `metadataOf`. */
const FIELDS = 5;
/** In place of a size. */
const ABSENT = -1;

export function packSightings(sightings: readonly Sighting[]): PackedSightings {
  const links: Sighting[] = [];
  const byDirectory = new Map<string, Sighting[]>();
  for (const [path, metadata] of sightings) {
    const start = path.lastIndexOf("/") + 1;
    const members = byDirectory.get(path.slice(0, start)) ?? [];
    if (metadata.startsWith(LINK_MARK)) links.push([path, metadata]);
    else if (members.push([path.slice(start), metadata]) === 1) byDirectory.set(path.slice(0, start), members);
  }
  const numbers = new Float64Array((sightings.length - links.length) * FIELDS);
  for (const [index, [, metadata]] of [...byDirectory.values()].flat().entries()) {
    numbers.set(metadata === "" ? [ABSENT] : metadata.split(":").map(Number), index * FIELDS);
  }
  return {
    directories: Array.from(byDirectory, ([directory, members]) => [
      directory,
      members.map(([name]) => name).join("/"),
    ]),
    numbers: Buffer.from(numbers.buffer).toString("base64"),
    links,
  };
}

/** Whether every path looks as it did. */
export async function allLookTheSame({ directories, numbers, links }: PackedSightings): Promise<boolean> {
  // Copied, because a small buffer may start anywhere in a shared pool.
  const expected = new Float64Array(new Uint8Array(Buffer.from(numbers, "base64")).buffer);
  const slice = new TimeSlice();
  let count = 0;
  try {
    for (const [directory, names] of directories) {
      for (const name of names.split("/")) {
        if (!agrees(statusOf(directory + name), expected, count * FIELDS)) return false;
        if (++count % 64 === 0 && slice.isOver) await slice.next();
      }
    }
    for (const [path, metadata] of links) {
      if (metadata !== LINK_MARK + (linkText(path) ?? "")) return false;
      if (slice.isOver) await slice.next();
    }
    return true;
  } catch (error) {
    if (isSystemError(error)) return false;
    throw error;
  }
}

function agrees(stats: Stats | undefined, expected: Float64Array, at: number): boolean {
  if (!stats) return expected[at] === ABSENT;
  return (
    stats.size === expected[at] &&
    stats.mtimeMs === expected[at + 1] &&
    stats.ctimeMs === expected[at + 2] &&
    stats.ino === expected[at + 3] &&
    stats.mode === expected[at + 4]
  );
}
