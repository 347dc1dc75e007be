import { readFileSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import type { Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { BuildError, type Graph, observed, setupOf, sha256, workspaceFlag } from "@buildgraph/core";
import { reasonOf, refuse } from "../failure.ts";
import { cacheDirectoryOf } from "../flags.ts";
import { replaceFile } from "../replace-file.ts";
import { shown } from "../url.ts";

const MOST_BYTES = 16 * 1024 * 1024;

/** How a registry's file is read. */
export interface ReadOptions {
  /** A file that can change is read once for each key. Others never change, and are read once. */
  readonly key?: string;
  /** Remember that there is no such file. */
  readonly optional?: boolean;
}

/** The text of a registry's file, or nothing if it has none. */
export async function readRegistryFile(
  graph: Graph,
  url: string,
  options: ReadOptions = {},
): Promise<string | undefined> {
  if (url.startsWith("file:")) {
    const bytes = observed.contents(graph, localPath(url));
    return bytes && new TextDecoder().decode(bytes);
  }
  const file = cacheFile(graph, url, options.key);
  const cached = readCached(file);
  if (cached !== undefined) return cached ?? undefined;
  if (!workspaceFlag(graph, "fetch")) {
    // Whatever goes on without the file must be redone once another call has cached it.
    observed.fileType(graph, file);
    throw new BuildError(
      "fetch-disabled",
      `it is neither overridden nor cached, and --nofetch forbids reading ${shown(url)}`,
    );
  }
  const text = await request(graph, url);
  if (text !== undefined || options.optional) await writeCached(file, text ?? null).catch(() => {});
  return text;
}

/** Has later reads take it that a registry lacks a file, without asking. */
export async function rememberAbsence(graph: Graph, url: string): Promise<void> {
  const file = cacheFile(graph, url);
  if (!url.startsWith("file:") && readCached(file) === undefined) await writeCached(file, null).catch(() => {});
}

function cacheFile(graph: Graph, url: string, key = ""): string {
  const cache = cacheDirectoryOf(graph) ?? `${setupOf(graph).outputBase}/external/@`;
  return `${cache}/registries/v1/${sha256(`${url} ${key}`)}`;
}

/** The path of a `file:` URL. */
export function localPath(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    throw new BuildError(
      "invalid-flag",
      `the registry's address ${shown(url)} is not of the form file:///absolute/path`,
    );
  }
}

/** `null` if the registry is known not to have the file. */
function readCached(file: string): string | null | undefined {
  try {
    const { text } = JSON.parse(readFileSync(file, "utf8"));
    return typeof text === "string" || text === null ? text : undefined;
  } catch {
    return undefined;
  }
}

async function writeCached(file: string, text: string | null): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  await replaceFile(file, (temporary) => writeFile(temporary, JSON.stringify({ text })));
}

async function request(graph: Graph, url: string): Promise<string | undefined> {
  const { transfer, StatusError } = await import("../download/transfer.ts");
  try {
    return await transfer(graph, url, {}, readText);
  } catch (error) {
    graph.signal.throwIfAborted();
    if (error instanceof StatusError && (error.status === 404 || error.status === 410)) return undefined;
    throw new BuildError("registry-unreachable", `cannot read ${shown(url)}: ${reasonOf(error)}`, { transient: true });
  }
}

async function readText(content: Readable): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of content) {
    size += chunk.length;
    if (size > MOST_BYTES) refuse("it is too large");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
