import { spellingHint } from "@buildgraph/core";
import { CommandError } from "../exit-code.ts";
import type { Spelling, Vocabulary } from "./flag-syntax.ts";
import type { CommandFlag } from "./flag-uses.ts";
import { switchTexts } from "./flag-values.ts";

/** How any switch is written. */
export const ON_OFF = ["true", "false"] as const;

/** Defined flags, found by any of their names. */
export class FlagTable implements Vocabulary {
  readonly definitions: ReadonlyMap<string, CommandFlag>;
  readonly #long = new Map<string, Spelling>();
  readonly #short = new Map<string, Spelling>();

  constructor(definitions: Iterable<readonly [string, CommandFlag]>) {
    this.definitions = new Map(definitions);
    for (const [name, definition] of this.definitions) {
      const spelling = { name, switches: switchTexts(definition) };
      for (const other of [name, ...(definition.aliases ?? [])]) this.#long.set(other, spelling);
      if (definition.short) this.#short.set(definition.short, spelling);
    }
  }

  long(name: string): Spelling | undefined {
    return this.#long.get(name);
  }

  short(letter: string): Spelling | undefined {
    return this.#short.get(letter);
  }

  /** The error for a word that looks like a flag and is none. */
  unknown(word: string, name: string, noun = "option"): CommandError {
    if (/^-(\/\/|@|:)/.test(word)) {
      return new CommandError(`Invalid options syntax: ${word}`, {
        hint: "a pattern that subtracts must come after '--', as in: build -- //... -//slow/...",
      });
    }
    const names = [...this.#long].flatMap(([other, { switches }]) =>
      switches ? [`--${other}`, `--no${other}`] : [`--${other}`],
    );
    const hint = spellingHint(name ? `--${name}` : `-${word.replace(/=.*/s, "")}`, names);
    return new CommandError(`Unrecognized ${noun}: ${word}`, { hint });
  }
}
