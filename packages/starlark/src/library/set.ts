import { fail } from "../errors.ts";
import type { Thread } from "../runtime/thread.ts";
import { hostMethod, type Method } from "../values/callable.ts";
import { Dict, storedKey } from "../values/dict.ts";
import type { HostType } from "../values/host-type.ts";
import { repr } from "../values/repr.ts";
import { iterate, OWNER, type Tuple, type Value } from "../values/value.ts";

/** A set, which keeps its elements in the order they were added. */
export class StarlarkSet {
  readonly [OWNER]: symbol;
  /** The elements, as keys. */
  readonly members = new Dict();

  constructor(thread: Thread, elements: readonly Value[]) {
    this[OWNER] = thread.owner;
    for (const element of elements) this.members.put(thread, element, null);
  }

  /** The elements, in a new array. */
  elements(): Value[] {
    return [...this.members.keys()];
  }
}

type SetOperator = "|" | "&" | "-" | "^";

const has = (thread: Thread, { members }: StarlarkSet, item: Value): boolean =>
  members.has(storedKey(thread, members, item));
const discard = (thread: Thread, { members }: StarlarkSet, item: Value): boolean =>
  members.delete(storedKey(thread, members, item));
const setOf = (thread: Thread, iterable: Value): StarlarkSet => new StarlarkSet(thread, iterate(thread, iterable));
const isSubset = (thread: Thread, part: StarlarkSet, whole: StarlarkSet): boolean =>
  part.elements().every((item) => has(thread, whole, item));

/** Does `set op= others`. */
export function updateSet(
  thread: Thread,
  operator: SetOperator,
  set: StarlarkSet,
  others: readonly Value[],
): StarlarkSet {
  thread.checkMutable(set);
  if (operator === "|") for (const item of others) set.members.put(thread, item, null);
  else if (operator === "-") for (const item of others) discard(thread, set, item);
  else if (operator === "&") {
    const kept = new StarlarkSet(thread, others);
    for (const item of set.elements()) if (!has(thread, kept, item)) discard(thread, set, item);
  } else {
    for (const item of new StarlarkSet(thread, others).elements()) {
      if (!discard(thread, set, item)) set.members.put(thread, item, null);
    }
  }
  return set;
}

/** The method that applies an operator with each of its arguments: to the set itself, or to a copy that it returns. */
function combining(operator: SetOperator, inPlace: boolean): Method<StarlarkSet> {
  return hostMethod("*others", (thread, set: StarlarkSet, { items }: Tuple) => {
    if (operator === "^" && items.length !== 1)
      fail(`a symmetric difference takes one argument, but got ${items.length}`);
    const result = inPlace ? set : setOf(thread, set);
    thread.checkMutable(result);
    for (const other of items) updateSet(thread, operator, result, iterate(thread, other));
    return inPlace ? null : result;
  });
}

function mutating(
  signature: string,
  change: (thread: Thread, set: StarlarkSet, item: Value) => unknown,
): Method<StarlarkSet> {
  return hostMethod(signature, (thread, set: StarlarkSet, item: Value) => {
    thread.checkMutable(set);
    change(thread, set, item);
  });
}

export const SET_TYPE: HostType<StarlarkSet> = {
  name: "set",
  length: (set) => set.members.size,
  elements: (set) => set.elements(),
  contains: (set, item, thread) => has(thread, set, item),
  repr: (set, show) => (set.members.size === 0 ? "set()" : `set([${set.elements().map(show).join(", ")}])`),
  equals: (a, b, _same, thread) => a.members.size === b.members.size && isSubset(thread, a, b),
  binary(operator, left, right, thread) {
    if (!(left instanceof StarlarkSet && right instanceof StarlarkSet)) return undefined;
    if (operator !== "|" && operator !== "&" && operator !== "-" && operator !== "^") return undefined;
    return updateSet(thread, operator, setOf(thread, left), right.elements());
  },
  methods: {
    add: mutating("element, /", (thread, set, item) => set.members.put(thread, item, null)),
    clear: mutating("", (_thread, set) => set.members.clear()),
    discard: mutating("element, /", discard),
    remove: mutating(
      "element, /",
      (thread, set, item) => discard(thread, set, item) || fail(`element ${repr(thread, item)} not found in set`),
    ),
    pop: hostMethod("", (thread, set: StarlarkSet) => {
      thread.checkMutable(set);
      const [first = fail("pop() on an empty set")] = set.members.keys();
      set.members.delete(first);
      return first;
    }),
    union: combining("|", false),
    update: combining("|", true),
    intersection: combining("&", false),
    intersection_update: combining("&", true),
    difference: combining("-", false),
    difference_update: combining("-", true),
    symmetric_difference: combining("^", false),
    symmetric_difference_update: combining("^", true),
    isdisjoint: hostMethod(
      "other, /",
      (thread, set: StarlarkSet, other: Value) => !iterate(thread, other).some((item) => has(thread, set, item)),
    ),
    issubset: hostMethod("other, /", (thread, set: StarlarkSet, other: Value) =>
      isSubset(thread, set, setOf(thread, other)),
    ),
    issuperset: hostMethod("other, /", (thread, set: StarlarkSet, other: Value) =>
      isSubset(thread, setOf(thread, other), set),
    ),
  },
};
