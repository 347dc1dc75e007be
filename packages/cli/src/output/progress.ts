import type { ActionSummary, Progress, WorkspaceEvent } from "@buildgraph/core";
import type { Terminal } from "./terminal.ts";
import { count, seconds } from "./wording.ts";

const REDRAW_MS = 100;
/** Without a terminal, the wait before the first line. Each later wait is longer, so that a log stays short. */
const FIRST_LINE_MS = 1000;
const LONGEST_WAIT_MS = 30_000;

/** Shows how far the work has come: redrawn in place on a terminal, and as occasional lines elsewhere. */
export class ProgressDisplay {
  readonly #terminal: Terminal;
  readonly #actionsShown: number;
  readonly #running = new Map<string, { readonly action: ActionSummary; readonly since: number }>();
  #packages = 0;
  #targets = 0;
  #fetching = "";
  #progress: Progress | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(terminal: Terminal, actionsShown: number) {
    this.#terminal = terminal;
    this.#actionsShown = actionsShown;
  }

  /** Takes note of an event. The first one starts the display. */
  update(event: WorkspaceEvent): void {
    switch (event.type) {
      case "package-loaded":
        this.#packages++;
        this.#fetching = "";
        break;
      case "target-analyzed":
        this.#targets++;
        break;
      case "repository-progress":
        this.#fetching = `Fetching @${event.repository}: ${event.message}`;
        break;
      case "action-started":
        this.#running.set(event.action.id, { action: event.action, since: performance.now() });
        this.#progress = event.progress;
        break;
      case "action-finished":
        this.#running.delete(event.action.id);
        this.#progress = event.progress;
        break;
      default:
        return;
    }
    if (!this.#timer) this.#schedule(this.#terminal.isLive ? REDRAW_MS : FIRST_LINE_MS);
  }

  /** Takes the display away, until the next event. */
  stop(): void {
    clearTimeout(this.#timer);
    this.#timer = this.#progress = undefined;
    this.#packages = this.#targets = 0;
    this.#fetching = "";
    this.#running.clear();
    this.#terminal.clearProgress();
  }

  #schedule(delay: number): void {
    const terminal = this.#terminal;
    const timer = setTimeout(async () => {
      if (terminal.isLive) await terminal.prepareProgress();
      if (this.#timer !== timer) return;
      if (terminal.isLive) terminal.drawProgress([this.#headline(), ...this.#details(this.#actionsShown, "    ")]);
      else terminal.line([this.#headline(), ...this.#details(1, "")].join(this.#progress ? "; " : " "));
      this.#schedule(terminal.isLive ? delay : Math.min(delay * 1.5, LONGEST_WAIT_MS));
    }, delay).unref();
    this.#timer = timer;
  }

  #headline(): string {
    const terminal = this.#terminal;
    if (this.#progress) {
      const { done, total } = this.#progress;
      return `${terminal.paint("green", `[${done} / ${total}]`)} ${count(this.#running.size, "action")} running`;
    }
    const loaded = `${count(this.#packages, "package")} loaded`;
    return this.#targets === 0
      ? `${terminal.paint("green", "Loading:")} ${loaded}`
      : `${terminal.paint("green", "Analyzing:")} ${loaded}, ${count(this.#targets, "target")} configured`;
  }

  /** The longest-running actions. */
  #details(limit: number, indent: string): string[] {
    if (!this.#progress) return this.#fetching ? [indent + this.#fetching] : [];
    const now = performance.now();
    return [...this.#running.values()].slice(0, limit).map(({ action, since }) => {
      const age = now - since < 1000 ? "" : `; ${seconds(now - since, 0)}`;
      return `${indent}${describe(action)}${age}`;
    });
  }
}

/** An action in a few words. */
export function describe({ description, isTool }: ActionSummary): string {
  return isTool ? `${description} [for tool]` : description;
}
