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
export function matchesSegment(segment: string, name: string): boolean {
  if (segment === "*" || segment === name) return true;
  if (name.startsWith(".") && !segment.startsWith(".")) return false;
  // Returning only to the latest star keeps this quadratic at worst, where a regular expression is exponential.
  let [at, position, star, resume] = [0, 0, -1, 0];
  while (position < name.length) {
    if (segment[at] === "*") [star, resume] = [++at, position];
    else if (segment[at] === name[position] || segment[at] === "?") [at, position] = [at + 1, position + 1];
    else if (star >= 0) [at, position] = [star, ++resume];
    else return false;
  }
  while (segment[at] === "*") at++;
  return at === segment.length;
}

/** How far a walk has come in one pattern: the set of positions that the path so far can have reached. */
export class GlobState {
  readonly pattern: GlobPattern;
  readonly #positions: ReadonlySet<number>;

  constructor(pattern: GlobPattern, positions: Iterable<number> = [0]) {
    const reached = new Set(positions);
    for (const position of reached) if (pattern[position] === "**") reached.add(position + 1);
    this.pattern = pattern;
    this.#positions = reached;
  }

  /** The state after one more name. */
  step(name: string): GlobState {
    const next: number[] = [];
    for (const position of this.#positions) {
      const segment = this.pattern[position];
      if (segment === "**") next.push(position);
      else if (segment !== undefined && matchesSegment(segment, name)) next.push(position + 1);
    }
    return new GlobState(this.pattern, next);
  }

  /** The path so far matches. */
  get matches(): boolean {
    return this.#positions.has(this.pattern.length);
  }

  /** Something beneath the path so far may match. */
  get continues(): boolean {
    return this.#positions.size > (this.matches ? 1 : 0);
  }

  /** A walk beneath the path so far has no bound on its depth. */
  get isRecursive(): boolean {
    return [...this.#positions].some((position) => this.pattern[position] === "**");
  }

  /** Everything beneath the path so far matches. */
  get coversSubtree(): boolean {
    const last = this.pattern.length - 1;
    const isOpenAt = (position: number): boolean => this.pattern[position] === "**" && this.#positions.has(position);
    return isOpenAt(last) || (this.pattern[last] === "*" && isOpenAt(last - 1));
  }
}
