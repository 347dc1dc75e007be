import type { ActionSummary } from "./events.ts";

/** One action's run, and the longest chain of runs that it had to wait for. */
export interface Span {
  readonly action: ActionSummary;
  readonly runner: string;
  readonly start: number;
  readonly duration: number;
  readonly previous: Span | undefined;
  /** The duration of the whole chain, this run included. */
  readonly total: number;
}

const PHASES_ROW = 0;
const CRITICAL_ROW = 1;
const FIRST_ACTION_ROW = 2;

export function longer(left: Span | undefined, right: Span | undefined): Span | undefined {
  return right && (!left || right.total > left.total) ? right : left;
}

/** Where the time of one build went. Times are those of `performance.now()`. */
export class Profile {
  readonly #origin = performance.now();
  readonly #phases: { readonly name: string; readonly start: number; readonly duration: number }[] = [];
  readonly #spans: Span[] = [];
  #critical: Span | undefined;

  get criticalPathMs(): number {
    return this.#critical?.total ?? 0;
  }

  async phase<T>(name: string, work: () => T | Promise<T>): Promise<T> {
    const start = performance.now();
    try {
      return await work();
    } finally {
      this.#phases.push({ name, start, duration: performance.now() - start });
    }
  }

  /** Adds a run that ends now. */
  add(action: ActionSummary, runner: string, start: number, previous: Span | undefined): Span {
    const duration = performance.now() - start;
    const span = { action, runner, start, duration, previous, total: duration + (previous?.total ?? 0) };
    this.#spans.push(span);
    this.#critical = longer(this.#critical, span);
    return span;
  }

  /** In the Trace Event Format, which Perfetto and Chrome's tracing page read. */
  toTrace(): string {
    const event = (name: string, cat: string, tid: number, { start, duration }: Pick<Span, "start" | "duration">) => {
      const ts = Math.round((start - this.#origin) * 1000);
      return { name, cat, ph: "X", pid: 1, tid, ts, dur: Math.round((start + duration - this.#origin) * 1000) - ts };
    };
    const ofSpan = (span: Span, category: string, row: number): object => ({
      ...event(span.action.description, category, row, span),
      args: { target: span.action.label, mnemonic: span.action.mnemonic, output: span.action.id, runner: span.runner },
    });
    const busyUntil: number[] = [];
    const actions = this.#spans
      .toSorted((left, right) => left.start - right.start)
      .map((span) => {
        const free = busyUntil.findIndex((end) => end <= span.start);
        const lane = free < 0 ? busyUntil.length : free;
        busyUntil[lane] = span.start + span.duration;
        return ofSpan(span, "action processing", FIRST_ACTION_ROW + lane);
      });
    const critical: object[] = [];
    for (let span = this.#critical; span; span = span.previous) {
      critical.push(ofSpan(span, "critical path component", CRITICAL_ROW));
    }
    const rows = ["Phases", "Critical Path", ...busyUntil.map((_, lane) => `Job ${lane + 1}`)];
    const traceEvents = [
      ...rows.map((name, tid) => ({ name: "thread_name", ph: "M", pid: 1, tid, args: { name } })),
      ...this.#phases.map((phase) => event(phase.name, "build phase marker", PHASES_ROW, phase)),
      ...critical.reverse(),
      ...actions,
    ];
    return `{"displayTimeUnit":"ms","traceEvents":[\n${traceEvents.map((each) => JSON.stringify(each)).join(",\n")}\n]}\n`;
  }
}
