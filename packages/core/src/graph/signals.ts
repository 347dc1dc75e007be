import { setMaxListeners } from "node:events";

/** A controller whose signal takes any number of listeners, which Node would otherwise warn of on standard error. */
export function sharedController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}

/** A controller that is cheap enough to ask at every step, which an `AbortSignal` is not. */
export class Cancellation {
  isAborted = false;
  readonly #controller = sharedController();

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  abort(): void {
    this.isAborted = true;
    this.#controller.abort();
  }

  check(): void {
    if (this.isAborted) throw this.signal.reason;
  }
}

/**
 * Aborts `controller` when one of `sources` aborts, until the returned function is called.
 * On Node 20, `AbortSignal.any` leaves a trace in a long-lived source for every use.
 */
export function follow(controller: AbortController, sources: readonly (AbortSignal | undefined)[]): () => void {
  const abort = (): void => controller.abort(sources.find((source) => source?.aborted)?.reason);
  const stop = (): void => {
    for (const source of sources) source?.removeEventListener("abort", abort);
  };
  for (const source of sources) source?.addEventListener("abort", abort);
  controller.signal.addEventListener("abort", stop);
  if (sources.some((source) => source?.aborted)) abort();
  return stop;
}
