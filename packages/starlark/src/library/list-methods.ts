import { fail } from "../errors.ts";
import { checkElements } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { hostMethod, type Method } from "../values/callable.ts";
import { indexOf } from "../values/compare.ts";
import { clampedIndex, elementIndex, expectInt } from "../values/expect.ts";
import { repr } from "../values/repr.ts";
import { iterate, type Value } from "../values/value.ts";

export function extend(thread: Thread, list: Value[], items: readonly Value[]): void {
  thread.checkMutable(list);
  const { length } = items;
  checkElements(list.length + length);
  thread.allocate(length);
  for (let i = 0; i < length; i++) list.push(items[i] as Value);
}

function find(thread: Thread, list: Value[], item: Value, start?: Value, end?: Value): number {
  const { length } = list;
  const index = indexOf(
    thread,
    list,
    item,
    clampedIndex(thread, start, length, 0),
    clampedIndex(thread, end, length, length),
  );
  return index >= 0 ? index : fail(`item ${repr(thread, item)} not found in list`);
}

export const LIST_METHODS: Readonly<Record<string, Method<Value[]>>> = {
  append: hostMethod("item, /", (thread, list: Value[], item: Value) => {
    thread.checkMutable(list);
    checkElements(list.push(item));
  }),
  clear: hostMethod("", (thread, list: Value[]) => {
    thread.checkMutable(list);
    list.length = 0;
  }),
  extend: hostMethod("items, /", (thread, list: Value[], items: Value) => extend(thread, list, iterate(thread, items))),
  index: hostMethod("item, /, start?, end?", find),
  insert: hostMethod("index, item, /", (thread, list: Value[], index: Value, item: Value) => {
    thread.checkMutable(list);
    checkElements(list.length + 1);
    list.splice(expectInt(thread, index, "the index of insert()"), 0, item);
  }),
  pop: hostMethod("index?, /", (thread, list: Value[], index: Value = -1) => {
    thread.checkMutable(list);
    const position = elementIndex(thread, index, list.length);
    return position === list.length - 1 ? list.pop() : list.splice(position, 1)[0];
  }),
  remove: hostMethod("item, /", (thread, list: Value[], item: Value) => {
    thread.checkMutable(list);
    list.splice(find(thread, list, item), 1);
  }),
};
