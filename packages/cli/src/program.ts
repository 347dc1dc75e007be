import { type ChildProcess, spawn } from "node:child_process";
import { chmodSync, writeFileSync } from "node:fs";
import { constants } from "node:os";
import { isatty } from "node:tty";
import { quoteForShell } from "@buildgraph/core";
import { CommandError, EXIT } from "./exit-code.ts";

/** A program to start on the user's behalf. */
export interface Program {
  readonly argv: readonly string[];
  readonly directory: string;
  /** Changes to the caller's environment, where `undefined` unsets. */
  readonly variables: Readonly<Record<string, string | undefined>>;
}

const FORWARDED = ["SIGTERM", "SIGHUP", "SIGUSR1", "SIGUSR2"] as const;
/** A terminal sends these to the program as well as to us. */
const FROM_KEYBOARD = ["SIGINT", "SIGQUIT"] as const;

/** Starts a program on this process's standard streams. */
function startProgram({ argv, directory, variables }: Program, detached = false): ChildProcess {
  const env = { ...process.env, ...variables, PWD: directory };
  // The shell gives way to the program, and can also start a script that has no `#!` line.
  return spawn("/bin/sh", ["-c", 'exec "$@"', "buildgraph", ...argv], {
    cwd: directory,
    env,
    stdio: "inherit",
    detached,
  });
}

/** How a program ended: its exit code, or the signal that killed it. */
function endOf(child: ChildProcess): Promise<number | NodeJS.Signals> {
  return new Promise((resolve, reject) => {
    child.once("exit", (code, signal) => resolve(signal ?? code ?? 0));
    child.once("error", ({ message }) =>
      reject(new CommandError(`cannot start the program: ${message}`, { exitCode: EXIT.environment })),
    );
  });
}

/** Runs a program as if it had taken this process's place: signals reach it, and its end becomes ours. */
export async function runInForeground(program: Program): Promise<number> {
  const signals = [...FORWARDED, ...FROM_KEYBOARD];
  const forward = (signal: NodeJS.Signals): void => {
    if (!(isatty(0) && FROM_KEYBOARD.some((name) => name === signal))) child.kill(signal);
  };
  for (const signal of signals) process.on(signal, forward);
  const child = startProgram(program);
  const end = await endOf(child);
  for (const signal of signals) process.off(signal, forward);
  if (typeof end === "number") return end;
  // A shell that runs us in a loop stops only if we too die of the interrupt.
  if (end === "SIGINT" || end === "SIGTERM" || end === "SIGHUP") process.kill(process.pid, end);
  return 128 + constants.signals[end];
}

const GRACE_MILLISECONDS = 3000;

/**
 * Starts a program in a process group of its own, and returns what stops the whole group. `onEnd` hears
 * how the program ended, unless it was stopped.
 */
export function superviseProgram(program: Program, onEnd: (how: string) => void): () => Promise<void> {
  const child = startProgram(program, true);
  let isStopped = false;
  const signalGroup = (signal: NodeJS.Signals): void => {
    try {
      if (child.pid !== undefined) process.kill(-child.pid, signal);
    } catch {
      // Nothing of the group is left.
    }
  };
  const kill = (): void => signalGroup("SIGKILL");
  process.on("exit", kill);
  const ended = endOf(child)
    .then(
      (end) => (typeof end === "number" ? `exit code ${end}` : end),
      (error: Error) => error.message,
    )
    .then((how) => {
      if (!isStopped) onEnd(how);
    });
  return async () => {
    if (isStopped) return;
    isStopped = true;
    signalGroup("SIGTERM");
    const deadline = setTimeout(kill, GRACE_MILLISECONDS);
    await ended;
    clearTimeout(deadline);
    kill();
    process.off("exit", kill);
  };
}

/** Writes an executable script that starts the program, with the script's own arguments after the program's. */
export function writeScript(path: string, { argv, directory, variables }: Program): void {
  const entries = Object.entries(variables);
  const unset = entries.flatMap(([name, value]) => (value === undefined ? [`-u ${quoteForShell(name)}`] : []));
  const set = entries.flatMap(([name, value]) => (value === undefined ? [] : [quoteForShell(`${name}=${value}`)]));
  // `env` would take a path with a `=` in it for one more variable.
  const start = `/bin/sh -c 'exec "$@"' sh ${argv.map(quoteForShell).join(" ")} "$@"`;
  const command = ["exec env", ...unset, ...set, start].join(" \\\n  ");
  writeFileSync(path, `#!/bin/sh\ncd ${quoteForShell(directory)} &&\n${command}\n`);
  chmodSync(path, 0o755);
}
