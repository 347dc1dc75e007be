import type { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import yauzl, { type Entry, type Options, type ZipFile } from "yauzl";
import { refuse } from "../failure.ts";
import type { Destination } from "./destination.ts";

const TYPE_BITS = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const LONGEST_LINK = 4096;

export async function extractZip(archive: string, destination: Destination, signal: AbortSignal): Promise<void> {
  // Names are left as bytes, so that the destination judges them, and as UTF-8.
  const options = { lazyEntries: true, decodeStrings: false, autoClose: false };
  const zip = await promisify<string, Options, ZipFile>(yauzl.open)(archive, options);
  const open = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
  const write = async (entry: Entry): Promise<void> => {
    signal.throwIfAborted();
    const name = entry.fileName.toString().replaceAll("\\", "/");
    // An archive made on Windows has no modes, and Bazel makes its files executable.
    const mode = entry.externalFileAttributes >>> 16 || 0o755;
    if (name.endsWith("/")) destination.directory(name);
    else if ((mode & TYPE_BITS) !== SYMBOLIC_LINK)
      await destination.file(name, mode, entry.getLastModDate(), () => open(entry));
    else if (entry.uncompressedSize > LONGEST_LINK) refuse(`the target of the link '${name}' is too long`);
    else destination.symbolicLink(name, await text(await open(entry)));
  };
  try {
    await new Promise((resolve, reject) => {
      zip.on("entry", (entry) => write(entry).then(() => zip.readEntry(), reject));
      zip.on("end", resolve).on("error", reject).readEntry();
    });
  } finally {
    zip.close();
  }
}
