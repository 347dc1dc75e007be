import type { FlagReader } from "../command-line/flag-uses.ts";
import { Descriptor } from "./descriptor.ts";

const COLOURS = { red: "1;31", green: "32", yellow: "33", blue: "34", magenta: "35", bold: "1" } as const;
/** A way to paint text. */
export type Colour = keyof typeof COLOURS;

const KINDS = { error: "red", warning: "magenta", info: "green", debug: "yellow", subcommand: "blue" } as const;
/** The word that starts a message, which `--ui_event_filters` can hide. */
export type MessageKind = keyof typeof KINDS;

/** Lines at the foot of a terminal that are redrawn in place. */
interface LiveArea {
  (text: string): void;
  clear(): void;
}

/** All that the command writes: results on standard output, and messages and progress on standard error. */
export class Terminal {
  readonly #stdout = new Descriptor(1);
  readonly #stderr = new Descriptor(2);
  #hasColour = { message: false, result: false };
  #filters: readonly string[] = [];
  #live: LiveArea | undefined;
  #isDrawn = false;
  /** Whether progress is redrawn in place, rather than written line after line. */
  isLive = false;

  /** Follows the flags of display. Until then, messages are plain. */
  async configure(flags: FlagReader): Promise<void> {
    const isCapable = process.env.TERM !== "dumb" && (await this.#stderr.isTerminal());
    const chosen = (name: string, automatic: boolean): boolean =>
      flags.string(name) === "auto" ? automatic : flags.string(name) === "yes";
    const message = chosen("color", isCapable && !process.env.NO_COLOR);
    this.#hasColour = { message, result: chosen("color", message && (await this.#stdout.isTerminal())) };
    this.isLive = chosen("curses", isCapable);
    this.#filters = flags.list("ui_event_filters").map((filter) => filter.toLowerCase());
  }

  /** Writes a result, which is what a script would capture. */
  print(data: string | Uint8Array): void {
    this.clearProgress();
    this.#stdout.write(data);
  }

  /** Writes to standard error as it is. */
  write(data: string | Uint8Array): void {
    this.clearProgress();
    this.#stderr.write(data);
  }

  line(text: string): void {
    this.write(`${text}\n`);
  }

  message(kind: MessageKind, text: string): void {
    if (this.shows(kind)) this.line(`${this.paint(KINDS[kind], `${kind.toUpperCase()}:`)} ${text}`);
  }

  /** Whether `--ui_event_filters` lets this kind of message through. */
  shows(kind: string): boolean {
    const last = this.#filters.findLast((filter) => filter.replace(/^[-+]/, "") === kind);
    return last ? !last.startsWith("-") : this.#filters.every((filter) => /^[-+]/.test(filter));
  }

  /** Colours text, if the stream that it is meant for takes colour. */
  paint(colour: Colour, text: string, use: "message" | "result" = "message"): string {
    return this.#hasColour[use] ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
  }

  /** Loads what `drawProgress` needs, which a build that is over at once never does. */
  async prepareProgress(): Promise<void> {
    // The terminals of containers and CI often give their size as zero, in which nothing would fit.
    process.stderr.columns ||= 80;
    process.stderr.rows ||= 24;
    this.#live ??= (await import("log-update")).createLogUpdate(process.stderr, { showCursor: true });
  }

  drawProgress(lines: readonly string[]): void {
    this.#live?.(lines.join("\n"));
    this.#isDrawn = true;
  }

  clearProgress(): void {
    if (this.#isDrawn) this.#live?.clear();
    this.#isDrawn = false;
  }
}
