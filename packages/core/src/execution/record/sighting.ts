import { readlinkSync } from "node:fs";
import { metadataOf } from "../../files/disk.ts";
import { statusOf, unlessRefused } from "../../files/disk-operations.ts";

/** The metadata that a path had, which is empty if nothing was there. For a link that is not followed, its text. */
export type Sighting = readonly [path: string, metadata: string];

/** Starts the metadata of a link that is not followed. */
export const LINK_MARK = "->";

/** Whether a path looks as it did. */
export function looksTheSame([path, metadata]: Sighting): boolean {
  const current = unlessRefused(() => {
    if (metadata.startsWith(LINK_MARK)) return LINK_MARK + (linkText(path) ?? "");
    const stats = statusOf(path);
    return stats ? metadataOf(stats) : "";
  });
  return current === metadata;
}

export function linkText(path: string): string | undefined {
  return statusOf(path, false)?.isSymbolicLink() ? readlinkSync(path) : undefined;
}
