import { pipeline, type Readable } from "node:stream";
import { ReadableStream as WebStream } from "node:stream/web";
import { createGunzip } from "node:zlib";

export type Decompress = (compressed: Readable) => AsyncIterable<Uint8Array>;

const gzip: Decompress = (compressed) => pipeline(compressed, createGunzip(), () => {});

async function* xz(compressed: Readable): AsyncIterable<Uint8Array> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  try {
    yield* new XzReadableStream(WebStream.from(compressed) as ReadableStream) as WebStream<Uint8Array>;
  } catch (error) {
    // The decoder's own errors speak only of its insides.
    throw (
      compressed.errored ??
      new Error("it is damaged, or compressed with a filter that is not supported", { cause: error })
    );
  }
}

async function* bzip2(compressed: Readable): AsyncIterable<Uint8Array> {
  const decoder = (await import("unbzip2-stream")).default();
  const chunks: Uint8Array[] = [];
  let failure: unknown;
  decoder.on("data", (chunk) => chunks.push(chunk));
  decoder.on("error", (error) => {
    failure ??= error;
  });
  // The decoder is a stream of the oldest kind, which does its work within each call.
  for await (const chunk of compressed) {
    decoder.write(chunk);
    if (failure) throw failure;
    yield* chunks.splice(0);
  }
  decoder.end();
  if (failure) throw failure;
  yield* chunks;
}

async function* zstandard(compressed: Readable): AsyncIterable<Uint8Array> {
  const { Decompress } = await import("fzstd");
  const chunks: Uint8Array[] = [];
  const decoder = new Decompress((chunk) => chunks.push(chunk.slice()));
  for await (const chunk of compressed) {
    decoder.push(chunk);
    yield* chunks.splice(0);
  }
  decoder.push(new Uint8Array(), true);
  yield* chunks;
}

/** By the ending of a file's name. */
export const COMPRESSIONS: Readonly<Record<string, Decompress>> = { gz: gzip, xz, bz2: bzip2, zst: zstandard };
