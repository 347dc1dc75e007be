/** An element that can be marked as seen, which is several times quicker than hashing it into a set. */
export class Markable {
  #seenBy: symbol | undefined;

  /** The first occurrence of each element, in order. Reuses the array. */
  static distinct<T>(elements: T[]): T[] {
    const pass = Symbol();
    let others: Set<T> | undefined;
    let kept = 0;
    for (const element of elements) {
      if (element instanceof Markable) {
        if (element.#seenBy === pass) continue;
        element.#seenBy = pass;
      } else {
        others ??= new Set();
        if (others.size === others.add(element).size) continue;
      }
      elements[kept++] = element;
    }
    elements.length = kept;
    return elements;
  }
}
