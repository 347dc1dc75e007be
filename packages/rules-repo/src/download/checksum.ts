import { createHash } from "node:crypto";
import type { DownloadedFile, DownloadRequest } from "@buildgraph/core";
import { refuse } from "../failure.ts";

const DIGEST_BYTES: Readonly<Record<string, number>> = { sha1: 20, sha256: 32, sha384: 48, sha512: 64 };

/** What a file must hash to. */
export interface Checksum {
  readonly algorithm: string;
  readonly hex: string;
  /** Whether it was written as `integrity`, and so should be shown. */
  readonly isIntegrity: boolean;
}

export function expectedChecksum({ sha256, integrity }: DownloadRequest): Checksum | undefined {
  if (sha256 && integrity) refuse("give either sha256 or integrity, not both");
  if (sha256) {
    if (!/^[\da-f]{64}$/i.test(sha256)) refuse(`the sha256 '${sha256}' is not 64 hexadecimal digits`);
    return { algorithm: "sha256", hex: sha256.toLowerCase(), isIntegrity: false };
  }
  if (!integrity) return undefined;
  const [, algorithm = "", encoded = ""] = /^(sha\d+)-([\w+/-]+=*)$/.exec(integrity) ?? [];
  const digest = Buffer.from(encoded, "base64");
  if (digest.length !== DIGEST_BYTES[algorithm]) {
    refuse(`the integrity '${integrity}' is malformed`, "write sha256-, sha384- or sha512-, then the digest in base64");
  }
  return { algorithm, hex: digest.toString("hex"), isIntegrity: true };
}

/** Hashes a file as it streams past. */
export class Verifier {
  readonly #expected: Checksum | undefined;
  readonly #sha256 = createHash("sha256");
  readonly #other: ReturnType<typeof createHash> | undefined;

  constructor(expected: Checksum | undefined) {
    this.#expected = expected;
    this.#other = expected && expected.algorithm !== "sha256" ? createHash(expected.algorithm) : undefined;
  }

  update(chunk: Uint8Array): void {
    this.#sha256.update(chunk);
    this.#other?.update(chunk);
  }

  /** The file's checksums. Fails if they are not the expected ones. */
  finish(): DownloadedFile {
    const expected = this.#expected;
    const sha256 = this.#sha256.digest("hex");
    const hex = this.#other?.digest("hex") ?? sha256;
    const asIntegrity = (digits: string): string =>
      `${expected?.algorithm ?? "sha256"}-${Buffer.from(digits, "hex").toString("base64")}`;
    if (expected && hex !== expected.hex) {
      const show = expected.isIntegrity ? asIntegrity : String;
      refuse(`its checksum is ${show(hex)}, but ${show(expected.hex)} was expected`);
    }
    return { sha256, integrity: asIntegrity(hex) };
  }
}
