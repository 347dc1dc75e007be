import { BuildError } from "../diagnostic/diagnostic.ts";

/** Quotes a word so that a POSIX shell reads it back unchanged. */
export function quoteForShell(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Splits text into words by the shell's rules of quoting, and expands nothing. */
export function splitShellWords(text: string): string[] {
  if (!/[\s'"\\]/.test(text)) return text === "" ? [] : [text];
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (let index = 0; index < text.length; index++) {
    let character = text[index] as string;
    if (quote ? character === quote : character === "'" || character === '"') {
      quote = quote ? undefined : character;
      word ??= "";
    } else if (!quote && /\s/.test(character)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      if (character === "\\" && quote !== "'") {
        const next = text[++index];
        if (next === undefined) throw new BuildError("invalid-quoting", `a backslash ends the text: ${text}`);
        character = quote && next !== "\\" && next !== '"' ? `\\${next}` : next;
      }
      word = (word ?? "") + character;
    }
  }
  if (quote) throw new BuildError("invalid-quoting", `unterminated quotation: ${text}`);
  return word === undefined ? words : [...words, word];
}
