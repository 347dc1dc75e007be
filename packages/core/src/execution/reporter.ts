import type { ActionSummary, BuildStatistics, ExecutionEvent, Progress, Reason } from "./events.ts";
import type { ExecutionHost } from "./host.ts";
import type { Turn } from "./scheduler.ts";
import type { Work } from "./task.ts";

type Started = Extract<ExecutionEvent, { type: "action-started" }>;

/** How some work ended. */
export interface Ending {
  readonly status: Extract<ExecutionEvent, { type: "action-finished" }>["status"];
  readonly runner: string;
  readonly cached?: boolean | undefined;
  readonly output?: string | undefined;
}

export function idOf({ log, outputs }: Work): string {
  return log ?? (outputs[0]?.path as string);
}

/** Turns the course of a build into events, statistics and its profile. */
export class Reporter {
  readonly #host: ExecutionHost;
  readonly #total: () => number;
  readonly #runners = new Map<string, number>();
  #upToDate = 0;
  #ran = 0;
  #cached = 0;

  constructor(host: ExecutionHost, total: () => number) {
    this.#host = host;
    this.#total = total;
  }

  get statistics(): BuildStatistics {
    return {
      total: this.#total(),
      upToDate: this.#upToDate,
      ran: this.#ran,
      cached: this.#cached,
      runners: Object.fromEntries(this.#runners),
      criticalPathMs: this.#host.profile.criticalPathMs,
    };
  }

  upToDate(): void {
    this.#upToDate++;
  }

  /** Announces work, and returns the function that announces its end. */
  start(work: Work, turn: Turn, explain: () => Reason[], command?: Started["command"]): (ending: Ending) => void {
    const host = this.#host;
    const { label, mnemonic, description, isTool = false } = work;
    const action: ActionSummary = { id: idOf(work), label: String(label), mnemonic, description, isTool };
    if (host.explains) host.emit({ type: "action-explained", action, reasons: explain() });
    host.emit({ type: "action-started", action, progress: this.#progress(), command });
    const start = performance.now();
    return ({ status, runner, cached, output = "" }) => {
      turn.span = host.profile.add(action, runner, start, turn.span);
      if (status !== "cancelled") {
        if (cached) this.#cached++;
        else this.#ran++;
        this.#runners.set(runner, (this.#runners.get(runner) ?? 0) + 1);
      }
      const durationMs = turn.span.duration;
      host.emit({ type: "action-finished", action, progress: this.#progress(), status, runner, durationMs, output });
    };
  }

  #progress(): Progress {
    return { done: this.#upToDate + this.#ran + this.#cached, total: this.#total() };
  }
}
