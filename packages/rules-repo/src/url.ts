import { basename } from "node:path";

/** The last segment of a URL's path. */
export function fileNameOf(url: string): string {
  return basename(URL.parse(url)?.pathname ?? "");
}

/** A URL as a message may show it: a user, a password and a query can all be credentials. */
export function shown(url: string | URL): string {
  return String(url)
    .replace(/^([^/]*\/\/)[^/]*@/, "$1")
    .replace(/\?.*/s, "?...");
}
