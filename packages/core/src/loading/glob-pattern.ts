import { BuildError } from "../diagnostic/diagnostic.ts";

/** A glob pattern split at its slashes. */
export type GlobPattern = readonly string[];

export function parseGlobPattern(text: string): GlobPattern {
  const segments = text.split("/");
  const fault = faultOf(text, segments);
  if (fault) throw new BuildError("invalid-glob", `invalid glob pattern '${text}': ${fault}`);
  return segments;
}

function faultOf(text: string, segments: readonly string[]): string | undefined {
  if (text === "") return "it is empty";
  if (text.startsWith("/")) return "it is absolute";
  if (segments.includes("")) return "it has an empty segment";
  if (segments.includes(".") || segments.includes("..")) return "'.' and '..' are not allowed as segments";
  return segments.some((segment) => segment !== "**" && segment.includes("**"))
    ? "'**' must be a whole segment"
    : undefined;
}

/** Matches one name. As in Bazel, a hidden name is matched by a lone `*` or by a pattern that starts with a dot. */
function matchesSegment(segment: string, name: string): boolean {
  if (segment === "*") return true;
  // Most names differ from a pattern in their last letter.
  const last = segment[segment.length - 1];
  if (last !== "*" && last !== "?" && last !== name[name.length - 1]) return false;
  if (name.startsWith(".") && !segment.startsWith(".")) return false;
  // Returning only to the latest star keeps this quadratic at worst, where a regular expression is exponential.
  let at = 0;
  let star = -1;
  let resume = 0;
  for (let position = 0; position < name.length; ) {
    if (segment[at] === "*") {
      star = ++at;
      resume = position;
    } else if (segment[at] === name[position] || segment[at] === "?") {
      at++;
      position++;
    } else if (star >= 0) {
      at = star;
      position = ++resume;
    } else return false;
  }
  while (segment[at] === "*") at++;
  return at === segment.length;
}

/** How far a walk has come in one pattern: the set of positions that the path so far can have reached. */
export class GlobState {
  readonly pattern: GlobPattern;
  readonly #positions: readonly number[];

  constructor(pattern: GlobPattern, positions: readonly number[] = [0]) {
    const reached: number[] = [];
    for (let position of positions) {
      do if (!reached.includes(position)) reached.push(position);
      while (pattern[position++] === "**");
    }
    this.pattern = pattern;
    this.#positions = reached;
  }

  /** Whether `step` would give a state, without making it. */
  admits(name: string): boolean {
    for (const position of this.#positions) {
      const segment = this.pattern[position];
      if (segment !== undefined && (segment === "**" || matchesSegment(segment, name))) return true;
    }
    return false;
  }

  /** Whether `step` would give a state that `matches`, without making it. */
  endsWith(name: string): boolean {
    const { pattern } = this;
    let end = pattern.length;
    while (pattern[end - 1] === "**") end--;
    for (const position of this.#positions) {
      const segment = pattern[position];
      // Only `**` may follow, since it can match nothing.
      if (segment === undefined || position < end - 1) continue;
      if (segment === "**" || matchesSegment(segment, name)) return true;
    }
    return false;
  }

  /** The state after one more name, unless the pattern can no longer match. */
  step(name: string): GlobState | undefined {
    let next: number[] | undefined;
    for (const position of this.#positions) {
      const segment = this.pattern[position];
      if (segment === undefined || (segment !== "**" && !matchesSegment(segment, name))) continue;
      next ??= [];
      next.push(segment === "**" ? position : position + 1);
    }
    return next && new GlobState(this.pattern, next);
  }

  /** The path so far matches. */
  get matches(): boolean {
    return this.#positions.includes(this.pattern.length);
  }

  /** Something beneath the path so far may match. */
  get continues(): boolean {
    return this.#positions.length > (this.matches ? 1 : 0);
  }

  /** A walk beneath the path so far has no bound on its depth. */
  get isRecursive(): boolean {
    return this.#positions.some((position) => this.pattern[position] === "**");
  }

  /** Everything beneath the path so far matches. */
  get coversSubtree(): boolean {
    const last = this.pattern.length - 1;
    const isOpenAt = (position: number): boolean =>
      this.pattern[position] === "**" && this.#positions.includes(position);
    return isOpenAt(last) || (this.pattern[last] === "*" && isOpenAt(last - 1));
  }
}
