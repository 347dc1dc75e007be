/** Compares arrays, maps, sets and plain objects by content and in order, and anything else by identity. */
export function sameData(left: unknown, right: unknown): boolean {
  if (Object.is(left, right)) return true;
  if (typeof left !== "object" || typeof right !== "object" || left === null || right === null) return false;
  if (Array.isArray(left)) {
    return Array.isArray(right) && left.length === right.length && left.every((item, i) => sameData(item, right[i]));
  }
  const prototype = Object.getPrototypeOf(left);
  if (prototype !== Object.getPrototypeOf(right)) return false;
  if (left instanceof Map || left instanceof Set) return sameData([...left], [...(right as typeof left)]);
  if ("equals" in left && typeof left.equals === "function") return left.equals(right);
  return prototype === Object.prototype && sameData(Object.entries(left), Object.entries(right));
}
