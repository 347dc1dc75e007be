import { Parser, type ReadEntry } from "tar";
import type { Destination } from "./destination.ts";

export async function extractTar(content: AsyncIterable<Uint8Array>, destination: Destination): Promise<void> {
  let writing: Promise<void> = Promise.resolve();
  let fail: (error: unknown) => void = () => {};
  let current: ReadEntry | undefined;
  const failed = new Promise<never>((_, reject) => {
    fail = reject;
  });
  failed.catch(() => {});
  const parser = new Parser({ strict: true, brotli: false, zstd: false });
  const next = (event: string): Promise<unknown> => new Promise((resolve) => parser.once(event, resolve));
  const ended = next("end");
  parser.on("error", fail);
  parser.on("ignoredEntry", ({ path, type }: ReadEntry) =>
    fail(new Error(`the entry '${path}' is a ${type}, which is not supported`)),
  );
  parser.on("entry", (entry: ReadEntry) => {
    writing = writing.then(() => {
      current = entry;
      return write(entry, destination);
    });
    writing.catch(fail);
  });
  try {
    for await (const chunk of content) {
      // A decompressor may reuse its buffer.
      const isReady = parser.write(Buffer.from(chunk));
      await Promise.race([failed, isReady || next("drain")]);
    }
    parser.end();
    await Promise.race([failed, ended]);
    await Promise.race([failed, writing]);
  } catch (error) {
    // Closes the file that was being written.
    current?.destroy();
    throw error;
  }
}

async function write(entry: ReadEntry, destination: Destination): Promise<void> {
  const { path, type, mode = 0o644, mtime, linkpath = "" } = entry;
  if (type === "Directory") destination.directory(path);
  else if (type === "SymbolicLink") destination.symbolicLink(path, linkpath);
  else if (type === "Link") destination.hardLink(path, linkpath);
  else if (type.endsWith("File") && (await destination.file(path, mode, mtime, async () => entry))) return;
  entry.resume();
}
