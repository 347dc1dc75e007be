import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { basename, isAbsolute, join } from "node:path";
import { Script } from "node:vm";

const DIGEST_BYTES = 20;

/** Keeps V8's compiled code for the files of one directory, from one process to the next. */
export class CodeCache {
  readonly #directory: string;
  readonly #missed: { readonly path: string; readonly source: Buffer; readonly script: Script }[] = [];

  constructor(directory: string) {
    const { XDG_CACHE_HOME = "", HOME } = process.env;
    const home = isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(HOME || homedir(), ".cache");
    const key = digest(directory, process.version, process.arch).toString("hex");
    this.#directory = join(home, "buildgraph", "code", key);
  }

  /** The function that has these parameters, and a file as its body. */
  compile(filename: string, parameters: readonly string[]): unknown {
    const source = readFileSync(filename);
    const path = join(this.#directory, basename(filename));
    const cachedData = read(path, source);
    const script = new Script(`(function (${parameters}) {"use strict";${source}\n})`, { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) this.#missed.push({ path, source, script });
    return script.runInThisContext();
  }

  /** Stores what was missing. Called last, it stores every function that has run. */
  save(): void {
    try {
      for (const { path, source, script } of this.#missed.splice(0)) {
        const code = script.createCachedData();
        mkdirSync(this.#directory, { recursive: true, mode: 0o700 });
        writeFileSync(`${path}.${process.pid}`, Buffer.concat([digest(source, code), code]));
        renameSync(`${path}.${process.pid}`, path);
      }
    } catch {
      // Without a cache the next start is merely slower.
    }
  }
}

/** V8 would run code that is damaged, or that came from another source of the same length. */
function read(path: string, source: Buffer): Buffer | undefined {
  try {
    const stored = readFileSync(path);
    const code = stored.subarray(DIGEST_BYTES);
    return digest(source, code).equals(stored.subarray(0, DIGEST_BYTES)) ? code : undefined;
  } catch {
    return undefined;
  }
}

function digest(...parts: readonly (string | Buffer)[]): Buffer {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha1")).digest();
}
