import { fail } from "../errors.ts";
import type { Thread } from "../runtime/thread.ts";
import { hostMethod, type Method } from "../values/callable.ts";
import { type Dict, lookUp, storedKey } from "../values/dict.ts";
import { wrongType } from "../values/expect.ts";
import { repr } from "../values/repr.ts";
import { elementsOf, Tuple, typeName, type Value } from "../values/value.ts";

/** Adds what `dict(pairs, **named)` would hold. */
export function updateDict(thread: Thread, dict: Dict, pairs: Value | undefined, named: Dict | undefined): Dict {
  if (pairs instanceof Map) dict.putAll(thread, pairs);
  else if (pairs !== undefined) {
    const items = elementsOf(thread, pairs) ?? wrongType(thread, pairs, "the entries of a dict", "iterable");
    for (const [index, item] of items.entries()) {
      const pair = elementsOf(thread, item);
      if (pair?.length !== 2) {
        const found = pair ? `has length ${pair.length}` : `is a ${typeName(thread, item)}`;
        fail(`cannot convert item #${index} to a dict entry: it ${found}, not a pair`);
      }
      dict.put(thread, pair[0] ?? null, pair[1] ?? null);
    }
  }
  return named ? dict.putAll(thread, named) : dict;
}

export const DICT_METHODS: Readonly<Record<string, Method<Dict>>> = {
  clear: hostMethod("", (thread, dict: Dict) => {
    thread.checkMutable(dict);
    dict.clear();
  }),
  get: hostMethod("key, /, default?", (thread, dict: Dict, key: Value, otherwise?: Value) => {
    const value = lookUp(thread, dict, key);
    return value === undefined ? otherwise : value;
  }),
  items: hostMethod("", (thread, dict: Dict) => {
    const items: Tuple[] = [];
    for (const entry of dict) items.push(new Tuple(entry));
    return thread.list(items);
  }),
  keys: hostMethod("", (thread, dict: Dict) => thread.list([...dict.keys()])),
  pop: hostMethod("key, /, default?", (thread, dict: Dict, key: Value, otherwise?: Value) => {
    thread.checkMutable(dict);
    const stored = storedKey(thread, dict, key);
    const value = dict.get(stored);
    if (dict.delete(stored)) return value;
    return otherwise === undefined ? fail(`key ${repr(thread, key)} not found in dictionary`) : otherwise;
  }),
  popitem: hostMethod("", (thread, dict: Dict) => {
    thread.checkMutable(dict);
    const [entry = fail("popitem() on an empty dictionary")] = dict;
    dict.delete(entry[0]);
    return new Tuple(entry);
  }),
  setdefault: hostMethod("key, /, default?", (thread, dict: Dict, key: Value, otherwise: Value = null) => {
    const value = lookUp(thread, dict, key);
    if (value !== undefined) return value;
    thread.checkMutable(dict);
    dict.put(thread, key, otherwise);
    return otherwise;
  }),
  update: hostMethod("pairs?, /, **named?", (thread, dict: Dict, pairs?: Value, named?: Dict) => {
    thread.checkMutable(dict);
    updateDict(thread, dict, pairs, named);
  }),
  values: hostMethod("", (thread, dict: Dict) => thread.list([...dict.values()])),
};
