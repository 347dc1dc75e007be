import { type ChildProcessByStdio, spawn } from "node:child_process";
import { constants } from "node:os";
import type { Readable } from "node:stream";
import { unlessRefused } from "../../files/disk-operations.ts";
import type { Variables } from "./inputs.ts";

/** How a repository rule runs a program. */
export interface ProgramOptions {
  /** Added to the fetch's environment. `undefined` removes a variable. */
  readonly environment?: Variables | undefined;
  /** By default, the repository's. */
  readonly directory?: string | undefined;
  /** The program needs no network, so it may run under `--nofetch` even where it cannot be kept from one. */
  readonly isLocal?: boolean | undefined;
  /** By default, ten minutes. */
  readonly timeoutSeconds?: number | undefined;
}

/** How a program ended. One that could not start, or ran out of time, has Bazel's code of 256. */
export interface ProgramResult {
  readonly exitCode: number;
  readonly stdout: string;
  readonly stderr: string;
}

const NOT_RUN = 256;
const MOST_OUTPUT_BYTES = 256 * 1024 * 1024;
const LONGEST_TIMER = 2 ** 31 - 1;
/** How long output is awaited after the program's end, in case something that it started holds the pipes. */
const LINGER_MILLISECONDS = 500;

/** Runs a program and keeps its output. It has a process group of its own, which a timeout or `signal` kills. */
export async function runCaptured(
  [program = "", ...args]: readonly string[],
  { environment, directory, timeoutSeconds = 600 }: ProgramOptions,
  signal: AbortSignal,
): Promise<ProgramResult> {
  signal.throwIfAborted();
  let child: ChildProcessByStdio<null, Readable, Readable>;
  try {
    child = spawn(program, args, {
      cwd: directory,
      env: environment,
      detached: true,
      stdio: ["ignore", "pipe", "pipe"],
    });
  } catch (error) {
    // Node tells of some failures at once: an empty name, a NUL character, arguments that are too long.
    return { exitCode: NOT_RUN, stdout: "", stderr: `cannot run ${program}: ${(error as Error).message}` };
  }
  let fault: string | undefined;
  const stop = (reason: string): void => {
    fault ??= reason;
    if (child.pid) unlessRefused(() => process.kill(-(child.pid as number), "SIGKILL"));
  };
  const [stdout, stderr] = [gather(child.stdout, stop), gather(child.stderr, stop)];
  const onAbort = (): void => stop("Interrupted");
  const abandonPipes = (): void => void [child.stdout.destroy(), child.stderr.destroy()];
  let timer = setTimeout(() => stop("Timed out"), Math.min(timeoutSeconds * 1000, LONGEST_TIMER));
  signal.addEventListener("abort", onAbort);
  child.on("error", (error) => stop(`cannot run ${program}: ${error.message}`));
  child.on("exit", () => {
    clearTimeout(timer);
    timer = setTimeout(() => setImmediate(abandonPipes), LINGER_MILLISECONDS);
  });
  const exitCode = await new Promise<number>((resolve) => {
    child.on("close", (code, killer) => resolve(code ?? 128 + (killer ? constants.signals[killer] : 0)));
  });
  clearTimeout(timer);
  signal.removeEventListener("abort", onAbort);
  signal.throwIfAborted();
  return { exitCode: fault ? NOT_RUN : exitCode, stdout: stdout(), stderr: stderr() + (fault ?? "") };
}

/** The start of a command that runs the rest with no network, if this machine can do that. */
export async function offlineLauncher(environment: Variables, signal: AbortSignal): Promise<string[] | undefined> {
  const launcher = ["bwrap", "--dev-bind", "/", "/", "--unshare-net", "--"];
  const { exitCode } = await runCaptured([...launcher, "true"], { environment }, signal);
  return exitCode === 0 ? launcher : undefined;
}

function gather(stream: Readable, stop: (reason: string) => void): () => string {
  const chunks: Buffer[] = [];
  let size = 0;
  stream.on("data", (chunk: Buffer) => {
    size += chunk.length;
    if (size > MOST_OUTPUT_BYTES) stop("The program wrote too much output");
    else chunks.push(chunk);
  });
  return () => Buffer.concat(chunks).toString();
}
