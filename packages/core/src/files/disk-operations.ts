import { randomUUID } from "node:crypto";
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  type Stats,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { isSystemError } from "../diagnostic/diagnostic.ts";

const QUIETLY = { throwIfNoEntry: false } as const;
const OWNER_ALL = 0o700;

/** The result of `work`, or nothing if the operating system refuses it. */
export function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

/** What a path leads to, or with `follow` off, what it is. Nothing if it leads nowhere. */
export function statusOf(path: string, follow = true): Stats | undefined {
  try {
    return (follow ? statSync : lstatSync)(path, QUIETLY);
  } catch (error) {
    if (isSystemError(error) && (error.code === "ENOTDIR" || error.code === "ELOOP")) return undefined;
    throw error;
  }
}

/** Removes whatever is at a path, read-only directories included, and follows no link. */
export function remove(path: string | Buffer): void {
  const stats = unlessRefused(() => lstatSync(path, QUIETLY));
  if (!stats) return;
  if (!stats.isDirectory()) {
    unlinkSync(path);
    return;
  }
  if ((stats.mode & OWNER_ALL) !== OWNER_ALL) chmodSync(path, 0o755);
  // As bytes, because an action may leave names that are not UTF-8.
  const prefix = Buffer.concat([Buffer.from(path), Buffer.from("/")]);
  for (const name of readdirSync(path, "buffer")) remove(Buffer.concat([prefix, name]));
  rmdirSync(path);
}

/** Makes `path` a real, writable directory, in place of any file or link. Says whether it is new. */
export function ensureDirectory(path: string): boolean {
  const stats = statusOf(path, false);
  if (stats?.isDirectory()) {
    if ((stats.mode & OWNER_ALL) !== OWNER_ALL) chmodSync(path, 0o755);
    return false;
  }
  if (stats) unlinkSync(path);
  mkdirSync(path, { recursive: true });
  return true;
}

/** A name beside `path` that no other process will choose. */
export function temporaryName(path: string): string {
  return `${path}.${randomUUID()}.tmp`;
}

/** Replaces a file at once, so that no reader sees part of it. */
export function writeAtomically(path: string, data: string | Uint8Array): void {
  const temporary = temporaryName(path);
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(temporary, data);
    renameSync(temporary, path);
  } catch (error) {
    remove(temporary);
    throw error;
  }
}
