import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { BuildError, type ExtractRequest, type Graph } from "@buildgraph/core";
import { reasonOf, refuse } from "../failure.ts";
import { COMPRESSIONS } from "./compression.ts";
import { Destination } from "./destination.ts";

const ZIP = /\.(zip|jar|war|aar|nupkg|whl)$/;
const SHORT_ENDINGS: Readonly<Record<string, string>> = { tgz: "gz", txz: "xz", tbz: "bz2", tbz2: "bz2", tzst: "zst" };

/** Unpacks an archive, or a single compressed file, whose format the ending of its name tells. */
export async function extract({ signal }: Graph, request: ExtractRequest): Promise<void> {
  const fileName = request.fileName ?? basename(request.archive);
  const name = fileName.replace(/\.(t[a-z2]+)$/, (whole, ending) =>
    Object.hasOwn(SHORT_ENDINGS, ending) ? `.tar.${SHORT_ENDINGS[ending]}` : whole,
  );
  const [, stem = "", compression = ""] = /^(.*?)(?:\.(gz|xz|bz2|zst))?$/s.exec(name) ?? [];
  if (!ZIP.test(name) && !stem.endsWith(".tar") && !compression) {
    refuse(
      `the format of the archive '${fileName}' is unknown or not supported`,
      "set 'type' to zip, tar, tar.gz, tar.xz, tar.bz2 or tar.zst",
    );
  }
  const content = (): AsyncIterable<Uint8Array> => {
    const stream = createReadStream(request.archive, { signal });
    // A decompressor that is still being loaded meets the error when it starts to read.
    stream.on("error", () => {});
    return COMPRESSIONS[compression]?.(stream) ?? stream;
  };
  try {
    const destination = new Destination(request);
    if (ZIP.test(name)) await (await import("./zip.ts")).extractZip(request.archive, destination, signal);
    else if (stem.endsWith(".tar")) await (await import("./tar.ts")).extractTar(content(), destination);
    else await destination.file(stem, 0o644, undefined, async () => content());
    destination.finish();
  } catch (error) {
    signal.throwIfAborted();
    refuse(
      `cannot unpack ${fileName}: ${reasonOf(error)}`,
      error instanceof BuildError ? error.diagnostic.hint : undefined,
    );
  }
}
