import { constants, createReadStream, createWriteStream, existsSync } from "node:fs";
import { chmod, copyFile, mkdir, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import {
  BuildError,
  type DownloadedFile,
  type DownloadRequest,
  type Graph,
  setupOf,
  sha256,
  workspaceFlag,
} from "@buildgraph/core";
import { reasonOf, refuse } from "../failure.ts";
import { cacheDirectoryOf } from "../flags.ts";
import { replaceFile } from "../replace-file.ts";
import { fileNameOf, shown } from "../url.ts";
import { type Checksum, expectedChecksum, Verifier } from "./checksum.ts";
import { transfer } from "./transfer.ts";

const PROGRESS_BYTES = 1024 * 1024;

/** Takes a file from the cache, from `--distdir`, or from the first mirror that has it with the right checksum. */
export async function download(graph: Graph, request: DownloadRequest): Promise<DownloadedFile> {
  const { urls, canonicalId } = request;
  const checksum = expectedChecksum(request);
  const cache = cacheDirectoryOf(graph);
  const idName = canonicalId ? `id-${sha256(canonicalId)}` : "file";
  const entryOf = ({ algorithm, hex }: Pick<Checksum, "algorithm" | "hex">): string =>
    `${cache}/content_addressable/${algorithm}/${hex}`;
  const keep = async (result: DownloadedFile): Promise<DownloadedFile> => {
    const entry = entryOf(checksum ?? { algorithm: "sha256", hex: result.sha256 });
    // A cache that cannot be written only costs a later download.
    if (cache) await store(request.output, entry, idName).catch(() => {});
    return result;
  };
  // A damaged or different file is passed over.
  const copy = (path: string): Promise<DownloadedFile | undefined> =>
    save(createReadStream(path, { signal: graph.signal }), request, checksum).catch(() => undefined);

  if (checksum) {
    const cached = cache && existsSync(`${entryOf(checksum)}/${idName}`) && (await copy(`${entryOf(checksum)}/file`));
    if (cached) return cached;
    for (const path of distdirCandidates(graph, urls)) {
      const found = await copy(path);
      if (found) return keep(found);
    }
  }
  if (urls.length === 0) refuse("there is no URL to download");
  checkAllowed(graph, urls[0] as string);
  const failures: string[] = [];
  for (const url of urls) {
    try {
      request.onProgress?.(`downloading ${shown(url)}`);
      return await keep(await transfer(graph, url, request, (content) => save(content, request, checksum)));
    } catch (error) {
      graph.signal.throwIfAborted();
      failures.push(`${shown(url)}: ${reasonOf(error)}`);
    }
  }
  const message = failures.length === 1 ? ` ${failures[0]}` : ` from any mirror:\n  ${failures.join("\n  ")}`;
  throw new BuildError("download-failed", `cannot download${message}`, { transient: true });
}

function distdirCandidates(graph: Graph, urls: readonly string[]): string[] {
  const names = [...new Set(urls.map(fileNameOf))];
  return workspaceFlag<readonly string[]>(graph, "distdir")
    .flatMap((directory) => names.map((name) => resolve(setupOf(graph).root, directory, name)))
    .filter((path) => existsSync(path));
}

function checkAllowed(graph: Graph, url: string): void {
  const isDisabled = workspaceFlag(graph, "repository_disable_download");
  if (workspaceFlag(graph, "fetch") && !isDisabled) return;
  const flag = isDisabled ? "--repository_disable_download" : "--nofetch";
  throw new BuildError("fetch-disabled", `${flag} forbids downloading ${shown(url)}`, {
    hint: "run 'buildgraph fetch' first, or put the file in a --distdir",
  });
}

function save(content: Readable, request: DownloadRequest, checksum: Checksum | undefined): Promise<DownloadedFile> {
  const verifier = new Verifier(checksum);
  let size = 0;
  async function* watch(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      const megabytes = Math.floor((size + chunk.length) / PROGRESS_BYTES);
      if (megabytes > Math.floor(size / PROGRESS_BYTES)) request.onProgress?.(`downloaded ${megabytes} MiB`);
      size += chunk.length;
      verifier.update(chunk);
      yield chunk;
    }
  }
  return replaceFile(request.output, async (temporary) => {
    await pipeline(content, watch, createWriteStream(temporary));
    await chmod(temporary, request.executable ? 0o755 : 0o644);
    return verifier.finish();
  });
}

async function store(file: string, entry: string, idName: string): Promise<void> {
  await mkdir(entry, { recursive: true });
  await replaceFile(`${entry}/file`, (temporary) => copyFile(file, temporary, constants.COPYFILE_FICLONE));
  if (idName !== "file") await writeFile(`${entry}/${idName}`, "");
}
