import { BuildError } from "../diagnostic/diagnostic.ts";

/**
 * Reads the value of a flag that lists regular expressions between commas. Text passes if one of them
 * matches part of it, and none that starts with `-` does. With only exclusions, all other text passes.
 */
export function regexFilter(flag: string, value: string): (text: string) => boolean {
  const pieces = value.split(/(?<!\\),/).filter(Boolean);
  const compile = (excluding: boolean): RegExp[] =>
    pieces
      .filter((piece) => piece.startsWith("-") === excluding)
      .map((piece) => {
        try {
          return new RegExp(piece.replace(/^[-+]/, ""));
        } catch {
          throw new BuildError("invalid-flag", `--${flag}: '${piece}' is not a regular expression`);
        }
      });
  const [included, excluded] = [compile(false), compile(true)];
  return (text) =>
    !excluded.some((regex) => regex.test(text)) &&
    (included.length === 0 || included.some((regex) => regex.test(text)));
}
