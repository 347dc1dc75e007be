import { readlinkSync } from "node:fs";
import { statusOf } from "../../files/disk-operations.ts";

/** The metadata that a path had, which is empty if nothing was there. For a link that is not followed, its text. */
export type Sighting = readonly [path: string, metadata: string];

/** Starts the metadata of a link that is not followed. */
export const LINK_MARK = "->";

export function linkText(path: string): string | undefined {
  return statusOf(path, false)?.isSymbolicLink() ? readlinkSync(path) : undefined;
}
