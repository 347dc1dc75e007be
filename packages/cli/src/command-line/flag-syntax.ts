import { CommandError } from "../exit-code.ts";

/** How a flag is written: alone as a switch, or with a value. */
export interface Spelling {
  /** The flag's own name, whichever of its names was used. */
  readonly name: string;
  /** What `--x` and `--nox` stand for. Without these the flag needs a value. */
  readonly switches: readonly [on: string, off: string] | undefined;
}

/** The flags that may appear. */
export interface Vocabulary {
  long(name: string): Spelling | undefined;
  short(letter: string): Spelling | undefined;
}

/** One item of a command line. */
export type Item =
  | { readonly kind: "flag"; readonly name: string; readonly text: string }
  | { readonly kind: "unknown"; readonly word: string; readonly name: string }
  | { readonly kind: "argument"; readonly word: string };

/**
 * Reads words as flags and arguments, in each of Bazel's spellings. It reads no further than it is asked to,
 * so that one flag can add to the vocabulary of the next.
 */
export function* readItems(words: readonly string[], vocabulary: Vocabulary): Generator<Item> {
  const rest = words.toReversed();
  for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
    if (word === "--") {
      for (const last of rest.splice(0).reverse()) yield { kind: "argument", word: last };
    } else if (word.startsWith("-")) yield readFlag(word, vocabulary, () => rest.pop());
    else yield { kind: "argument", word };
  }
}

function readFlag(word: string, vocabulary: Vocabulary, takeNext: () => string | undefined): Item {
  const { name, value, spelling, isNegated } = identify(word, vocabulary);
  if (!spelling) return { kind: "unknown", word, name };
  const { switches } = spelling;
  if (isNegated && !switches) throw new CommandError(`${word}: --${spelling.name} is not a switch, so has no opposite`);
  if (isNegated && value !== undefined) throw new CommandError(`${word}: the 'no' form of a flag takes no value`);
  const text = value ?? switches?.[isNegated ? 1 : 0] ?? takeNext();
  if (text === undefined) throw new CommandError(`${word} needs a value`);
  return { kind: "flag", name: spelling.name, text };
}

interface Identity {
  readonly name: string;
  readonly value: string | undefined;
  readonly spelling: Spelling | undefined;
  readonly isNegated: boolean;
}

function identify(word: string, vocabulary: Vocabulary): Identity {
  const [, letter, tail] = /^-(\w)(-|\d*)$/.exec(word) ?? [];
  if (letter) {
    const isNegated = tail === "-";
    return { name: letter, value: (!isNegated && tail) || undefined, spelling: vocabulary.short(letter), isNegated };
  }
  const [, name = "", value] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
  const plain = vocabulary.long(name);
  if (plain || !name.startsWith("no")) return { name, value, spelling: plain, isNegated: false };
  return { name, value, spelling: vocabulary.long(name.slice(2)), isNegated: true };
}
