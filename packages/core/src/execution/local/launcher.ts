/**
 * Starting a process from Node copies the page tables of its whole heap. A launcher is a small shell that stays
 * for the whole build and forks in its stead, one program at a time. Run inside bubblewrap, it also spares each
 * action the setting up of mounts.
 *
 * Each program gets a process group, which is killed when the program ends. The launcher watches a lifeline,
 * descriptor 3, which closes however the build's process dies, and then kills the program too.
 */
import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, ftruncateSync, openSync, writeFileSync } from "node:fs";
import type { Readable, Writable } from "node:stream";
import { BuildError } from "../../diagnostic/diagnostic.ts";
import { killSession } from "../../files/processes.ts";
import { type Launch, requestText, SHELL } from "./launch-request.ts";

/** How long a program has between the request to end and being killed. */
const GRACE_MILLISECONDS = 3000;
const LONGEST_TIMER_MILLISECONDS = 2 ** 31 - 1;

const SCRIPT = `
trap 'kill -KILL %% 2>/dev/null; exit' TERM
trap 'interrupted=1; kill -TERM %% 2>/dev/null' USR1
{ while read -r; do kill -USR1 $$; done; kill -TERM $$; } <&3 >/dev/null 2>&1 &
disown
exec 3<&-
set -m
echo 0
exec 2>/dev/null
while read -r; do
  . "$1"
  interrupted=1
  while [[ $interrupted ]]; do interrupted=; wait $!; status=$?; done
  kill -KILL -- -$!
  echo $status
done`;

export interface Exit {
  readonly exitCode: number;
  readonly timedOut: boolean;
}

export class Launcher {
  readonly #child: ChildProcess;
  readonly #lifeline: Writable;
  /** Requests pass through a file, because a shell reads a pipe one byte at a time. */
  readonly #requestFile: string;
  readonly #ended: Promise<void>;
  #onReply: ((status: number | undefined) => void) | undefined;
  #complaint = "";
  #isUsable = true;

  private constructor(wrapper: readonly string[], requestFile: string) {
    const [program, ...args] = [...wrapper, SHELL, "--norc", "--noprofile", "-c", SCRIPT, "launcher", requestFile];
    const child = spawn(program as string, args, { cwd: "/", env: {}, detached: true, stdio: Array(4).fill("pipe") });
    this.#child = child;
    this.#requestFile = requestFile;
    this.#lifeline = child.stdio[3] as Writable;
    for (const stream of child.stdio) stream?.on("error", () => {});
    (child.stdout as Readable).on("data", (reply) => this.#onReply?.(Number(String(reply))));
    (child.stderr as Readable).on("data", (text) => {
      this.#complaint += text;
    });
    this.#ended = new Promise<void>((resolve) => {
      child.on("error", (error) => {
        this.#complaint = error.message;
        resolve();
      });
      child.on("exit", () => this.#lifeline.destroy());
      child.on("close", resolve);
    }).then(() => {
      this.#isUsable = false;
      this.#onReply?.(undefined);
    });
  }

  /** Starts a launcher as an argument of `wrapper`, which may be empty. */
  static async start(wrapper: readonly string[], requestFile: string): Promise<Launcher> {
    const launcher = new Launcher(wrapper, requestFile);
    if ((await launcher.#reply()) !== undefined) return launcher;
    throw new BuildError("launch-failed", `cannot start ${wrapper[0] ?? SHELL}: ${launcher.#complaint.trim()}`);
  }

  get isUsable(): boolean {
    return this.#isUsable;
  }

  async run(launch: Launch, signal: AbortSignal): Promise<Exit> {
    signal.throwIfAborted();
    this.#send(requestText(launch));
    const kill = (): void => this.#kill();
    let timedOut = false;
    let timer: NodeJS.Timeout | undefined;
    const expire = (): void => {
      timedOut = true;
      this.#lifeline.write("\n");
      timer = setTimeout(kill, GRACE_MILLISECONDS);
    };
    if (launch.timeoutSeconds)
      timer = setTimeout(expire, Math.min(launch.timeoutSeconds * 1000, LONGEST_TIMER_MILLISECONDS));
    signal.addEventListener("abort", kill);
    const status = await this.#reply();
    signal.removeEventListener("abort", kill);
    clearTimeout(timer);
    if (timedOut || status === undefined) kill();
    signal.throwIfAborted();
    return { exitCode: status ?? 128 + 9, timedOut };
  }

  async close(): Promise<void> {
    this.#isUsable = false;
    this.#child.stdin?.end();
    this.#lifeline.destroy();
    await this.#ended;
  }

  #send(text: string): void {
    // Not truncated to nothing first, which some file systems take as a reason to flush.
    const descriptor = openSync(this.#requestFile, "r+");
    try {
      writeFileSync(descriptor, text);
      ftruncateSync(descriptor, Buffer.byteLength(text));
    } finally {
      closeSync(descriptor);
    }
    this.#child.stdin?.write("\n");
  }

  #reply(): Promise<number | undefined> {
    return new Promise((resolve) => {
      this.#onReply = resolve;
    });
  }

  #kill(): void {
    this.#isUsable = false;
    if (this.#child.pid !== undefined) killSession(this.#child.pid);
    this.#lifeline.destroy();
  }
}
