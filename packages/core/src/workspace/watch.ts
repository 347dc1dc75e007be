import { follow } from "../graph/signals.ts";
import type { WorkspaceState } from "./state.ts";

/** Options of `Workspace.watch`. */
export interface WatchOptions {
  /** Aborting ends the watch, as `close` does. */
  readonly signal?: AbortSignal | undefined;
}

/** One round of a watch. */
export interface WatchEvent {
  /** The absolute paths of the files and directories that have changed, or the names of variables. Sorted. */
  readonly paths: readonly string[];
}

/**
 * Rounds of changes to whatever the workspace's calls read while it is open. The first round comes at once, and
 * has no paths. Changes that are made during one round are gathered into the next.
 */
export interface Watch extends AsyncIterableIterator<WatchEvent> {
  /** Ends the rounds. Leaving a `for await` loop does the same. */
  close(): void;
}

export function watch(state: WorkspaceState, { signal }: WatchOptions): Watch {
  if (state.closing.signal.aborted) throw new TypeError("the workspace is closed");
  const own = new AbortController();
  follow(own, [state.closing.signal, signal]);
  const rounds = roundsOf(state, own.signal);
  return {
    next: () => rounds.next(),
    return() {
      own.abort();
      return rounds.return(undefined);
    },
    close: () => own.abort(),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

async function* roundsOf(state: WorkspaceState, signal: AbortSignal): AsyncGenerator<WatchEvent> {
  const { Monitor } = await import("./monitor.ts");
  if (signal.aborted) return;
  state.monitor ??= new Monitor(state);
  const { monitor } = state;
  const paths = new Set<string>();
  let wake = (): void => {};
  const listener = (path: string): void => {
    paths.add(path);
    wake();
  };
  monitor.listeners.add(listener);
  signal.addEventListener("abort", () => {
    monitor.listeners.delete(listener);
    if (monitor.listeners.size === 0) {
      monitor.close();
      state.monitor = undefined;
    }
    wake();
  });
  while (!signal.aborted) {
    const round = { paths: [...paths].sort() };
    paths.clear();
    yield round;
    if (paths.size === 0 && !signal.aborted) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }
    if (!signal.aborted) await monitor.check();
  }
}
