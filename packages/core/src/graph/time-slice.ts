const SLICE_MILLISECONDS = 15;

/** Lets long work share the event loop with its host: `if (slice.isOver) await slice.next()`. */
export class TimeSlice {
  #end = performance.now() + SLICE_MILLISECONDS;

  get isOver(): boolean {
    return performance.now() > this.#end;
  }

  async next(): Promise<void> {
    await new Promise((resolve) => setImmediate(resolve));
    this.#end = performance.now() + SLICE_MILLISECONDS;
  }
}
