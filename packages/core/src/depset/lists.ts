/** The empty list, for all to share. */
export const NONE: readonly never[] = [];

/** A copy of a list that is to be kept. One grown by `push` or `filter` has room for sixteen more elements. */
export function compact<T>(items: readonly T[]): readonly T[] {
  return items.length === 0 ? NONE : items.slice();
}

/**
 * `map`, for what runs once for each target. V8's own gives another kind of array once its caller is optimised,
 * and every function that then meets the array has to be compiled again.
 */
export function mapList<T, R>(items: readonly T[], convert: (item: T, index: number) => R): R[] {
  const results = new Array<R>(items.length);
  for (let index = 0; index < items.length; index++) results[index] = convert(items[index] as T, index);
  return results;
}
