import { hash } from "node:crypto";

/** A SHA-256 sum in lower-case hexadecimal. */
export type Digest = string & { readonly brand: "Digest" };

/** The SHA-256 sum of bytes, or of text as UTF-8. */
export function sha256(data: string | Uint8Array): Digest {
  return hash("sha256", data) as Digest;
}
