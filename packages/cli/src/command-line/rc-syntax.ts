import { CommandError } from "../exit-code.ts";

/** One line of a `.bazelrc`, with its continuations. */
export interface RcLine {
  /** The command that it is for, with any `:config`, or `import`. */
  readonly section: string;
  readonly words: readonly string[];
  readonly file: string;
  readonly line: number;
}

/** Splits a `.bazelrc` into lines of words. Unlike in a shell, `#` starts a comment even inside a word. */
export function parseRc(text: string, file: string): RcLine[] {
  const lines: RcLine[] = [];
  let line = 1;
  for (const written of text.split(/(?<!\\)\n/)) {
    const pieces = written.split("\\\n");
    const [section, ...words] = splitWords(pieces.join(""), `${file}:${line}`);
    if (section !== undefined) lines.push({ section, words, file, line });
    line += pieces.length;
  }
  return lines;
}

function splitWords(text: string, place: string): string[] {
  const words: string[] = [];
  let word = "";
  let quote: string | undefined;
  for (let index = 0; index < text.length; index++) {
    const character = text[index] as string;
    if (character === "\uFFFD")
      throw new CommandError(`${place}: this line is not UTF-8`, { hint: "save it as UTF-8" });
    if (character === "\\") {
      if (/^[ \t]+$/.test(text.slice(index + 1)))
        throw new CommandError(`${place}: white space follows the '\\' that should continue this line`);
      word += text[++index] ?? "";
    } else if (quote) {
      if (character === quote) quote = undefined;
      else word += character;
    } else if (character === "#") break;
    else if (character === "'" || character === '"') quote = character;
    else if (/[ \t\f\v]/.test(character)) {
      words.push(word);
      word = "";
    } else word += checked(character, place);
  }
  return [...words, word].filter(Boolean);
}

/** What a word processor or a web page puts in place of spaces and quotes would silently become part of a word. */
function checked(character: string, place: string): string {
  if (!/[\s\u200B\u2018\u2019\u201C\u201D]/.test(character)) return character;
  const code = `U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
  const kind = /[\s\u200B]/.test(character) ? "space" : "quotation mark";
  throw new CommandError(`${place}: ${code} is not a plain ${kind}`, {
    hint: `type a plain ${kind}, or put the word in quotes if it is meant`,
  });
}

/** The command that a line is for, without its config. */
export function commandOf({ section }: RcLine): string {
  return section.replace(/:.*/s, "");
}

/** Where a line is, as messages say it. */
export function placeOf({ file, line }: RcLine): string {
  return `${file}:${line}`;
}

/** Runs `read`, putting the line's place before any complaint that has none. */
export function atLine<T>(line: RcLine, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof CommandError) error.place ??= placeOf(line);
    throw error;
  }
}
