import { EXIT } from "./exit-code.ts";
import type { Terminal } from "./output/terminal.ts";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
/** As with Bazel, the third signal stops waiting for the work to wind down. */
const PATIENCE = 3;

/** Runs `work` with a signal that the user's interrupt aborts. Its outcome is then the exit code for that. */
export async function interruptible<T>(
  terminal: Terminal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T | typeof EXIT.interrupted> {
  const controller = new AbortController();
  let count = 0;
  const onSignal = (): void => {
    if (++count === PATIENCE) process.exit(EXIT.interrupted);
    controller.abort();
  };
  for (const name of SIGNALS) process.on(name, onSignal);
  try {
    const outcome = await work(controller.signal);
    if (!controller.signal.aborted) return outcome;
  } catch (error) {
    if (!controller.signal.aborted) throw error;
  } finally {
    for (const name of SIGNALS) process.off(name, onSignal);
  }
  terminal.message("error", "interrupted");
  return EXIT.interrupted;
}
