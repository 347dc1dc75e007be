/** A count with its noun, as in "1 target" and "2 targets". */
export function count(number: number, singular: string, plural = `${singular}s`): string {
  return `${number} ${number === 1 ? singular : plural}`;
}

/** A duration, as in "1.25s". */
export function seconds(milliseconds: number, digits: number): string {
  return `${(milliseconds / 1000).toFixed(digits)}s`;
}

/** The text, ending in a newline unless it is empty. */
export function terminated(text: string): string {
  return text === "" || text.endsWith("\n") ? text : `${text}\n`;
}
