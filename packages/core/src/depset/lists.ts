/** The empty list, for all to share. */
export const NONE: readonly never[] = [];

/** A copy of a list that is to be kept. One grown by `push` or `filter` has room for sixteen more elements. */
export function compact<T>(items: readonly T[]): readonly T[] {
  return items.length === 0 ? NONE : items.slice();
}
