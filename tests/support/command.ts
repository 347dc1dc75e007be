import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { scratchDirectory, writeFiles } from "./scratch.ts";

/** The real command. It runs what was last built, not the sources. */
export const COMMAND: string = fileURLToPath(new URL("../../packages/cli/bin/buildgraph.js", import.meta.url));

type Files = Record<string, string | Uint8Array>;

/** How the command ended, and what it wrote. */
export interface Outcome {
  readonly code: number | NodeJS.Signals;
  readonly stdout: string;
  readonly stderr: string;
}

/** A command that is still running. */
export interface Running {
  readonly child: ChildProcessWithoutNullStreams;
  readonly outcome: Promise<Outcome>;
  /** Waits until either stream has had this text. */
  says(text: string): Promise<void>;
}

/** Where and how to start the command. */
export interface StartOptions {
  /** From the workspace's root. */
  readonly directory?: string;
  readonly env?: Record<string, string>;
  readonly input?: string;
}

/** A workspace with a home and a cache of its own, in which to run the real command. */
export class CommandWorkspace {
  readonly root: string;
  readonly home: string = scratchDirectory();

  constructor(files: Files) {
    this.root = scratchDirectory({ "MODULE.bazel": "", ...files });
  }

  write(files: Files): void {
    writeFiles(this.root, files);
  }

  read(path: string): string {
    return readFileSync(join(this.root, path), "utf8");
  }

  /** Starts any program as the command would be started. */
  startProgram([program = "", ...args]: readonly string[], options: StartOptions = {}): Running {
    const env = { ...process.env, HOME: this.home, XDG_CACHE_HOME: join(this.home, "cache"), ...options.env };
    const child = spawn(program, args, { cwd: join(this.root, options.directory ?? ""), env });
    const text = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const)
      child[name].setEncoding("utf8").on("data", (more) => (text[name] += more));
    child.stdin.end(options.input);
    const outcome = new Promise<Outcome>((resolve) =>
      child.on("close", (code, signal) => resolve({ code: signal ?? code ?? 0, ...text })),
    );
    onTestFinished(async () => {
      child.kill();
      await outcome;
    });
    const says = (wanted: string): Promise<void> =>
      expect.poll(() => text.stdout + text.stderr, { timeout: 60_000 }).toContain(wanted);
    return { child, outcome, says };
  }

  start(args: readonly string[], options?: StartOptions): Running {
    return this.startProgram([process.execPath, COMMAND, "--nosystem_rc", ...args], options);
  }

  /** Runs the command, and asserts its exit code and that it showed no JavaScript stack. */
  async exits(code: number, args: readonly string[], options?: StartOptions): Promise<Outcome> {
    const outcome = await this.start(args, options).outcome;
    expect(outcome.code, outcome.stdout + outcome.stderr).toBe(code);
    expect(outcome.stderr).not.toMatch(/^\s+at .*\.[jt]s:\d+/m);
    return outcome;
  }

  /** Runs the command, which must succeed. */
  ok(...args: readonly string[]): Promise<Outcome> {
    return this.exits(0, args);
  }
}
