/**
 * Each contender puts a file with its own name in the lock's directory, and then looks for others. Of two that
 * overlap, at least one sees the other and steps back. A name is never reused, so anyone may remove that of a
 * dead process, and a lock needs no help to outlive a crash.
 */
import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { identityOf } from "./processes.ts";

const RETRY_MILLISECONDS = 25;

/** Waits for the lock, and returns the function that releases it. `onWait` hears of each process waited for. */
export async function acquireLock(
  directory: string,
  signal: AbortSignal,
  onWait: (pid: number) => void,
): Promise<() => void> {
  const own = `${process.pid}_${identityOf(process.pid)}_${randomUUID()}`;
  const release = (): void => rmSync(`${directory}/${own}`, { force: true });
  for (let announced: number | undefined; ; ) {
    signal.throwIfAborted();
    mkdirSync(directory, { recursive: true });
    writeFileSync(`${directory}/${own}`, "");
    const holder = readdirSync(directory).find((name) => name !== own && isAlive(directory, name));
    if (holder === undefined) return release;
    release();
    const pid = Number.parseInt(holder, 10);
    if (pid !== announced) onWait(pid);
    announced = pid;
    await sleep(RETRY_MILLISECONDS * (1 + Math.random()));
  }
}

function isAlive(directory: string, name: string): boolean {
  const [pid, identity] = name.split("_");
  if (Number(pid) > 0 && identity !== undefined && identityOf(Number(pid)) === identity) return true;
  rmSync(`${directory}/${name}`, { force: true, recursive: true });
  return false;
}
