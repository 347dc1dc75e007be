import { readdirSync, readFileSync } from "node:fs";
import { unlessRefused } from "./disk-operations.ts";

/** What Linux says of a running process. Nothing if it has ended, or on another system. */
function processStatus(pid: number | string): { readonly session: number; readonly startTime: string } | undefined {
  const text = unlessRefused(() => readFileSync(`/proc/${pid}/stat`, "latin1"));
  const fields = text?.slice(text.lastIndexOf(")") + 2).split(" ");
  return fields && fields[0] !== "Z" ? { session: Number(fields[3]), startTime: fields[19] as string } : undefined;
}

/** Tells a process from a later one with the same id. Nothing if it is not running. */
export function identityOf(pid: number): string | undefined {
  if (process.platform === "linux") return processStatus(pid)?.startTime;
  try {
    process.kill(pid, 0);
    return "running";
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM" ? "running" : undefined;
  }
}

/** Kills what is left of the session that one of our children leads, in whatever process groups. */
export function killSession(leader: number): void {
  for (const name of unlessRefused(() => readdirSync("/proc")) ?? []) {
    if (/^\d+$/.test(name) && processStatus(name)?.session === leader) {
      unlessRefused(() => process.kill(Number(name), "SIGKILL"));
    }
  }
}
