import { Depset, type DepsetOrder, depset } from "@buildgraph/core";
import {
  type Callable,
  expectSequence,
  expectString,
  fail,
  type HostType,
  hostFunction,
  hostMethod,
  type Thread,
  typeName,
  type Value,
  wrongType,
} from "../../index.ts";
import { identifier } from "../../values/dict.ts";

/** The elements of a depset, where tuples and structs that are equal count as one. */
export function flatten(thread: Thread, set: Depset<Value>): Value[] {
  const elements = set.toArray(identifier(thread, set.sample ?? null));
  thread.allocate(elements.length);
  return elements;
}

export const DEPSET_TYPE: HostType<Depset<Value>> = {
  name: "depset",
  methods: { to_list: hostMethod("", (thread, self: Depset<Value>) => thread.list(flatten(thread, self))) },
  truth: (self) => !self.isEmpty,
  repr: (self, show, thread) =>
    `depset(${show(flatten(thread, self))}${self.order === "default" ? "" : `, order = "${self.order}"`})`,
  binary: (operator) =>
    fail(`unsupported binary operation: a depset does not support '${operator}'`, "use depset(transitive = [a, b])"),
};

function makeDepset(thread: Thread, direct: Value = null, order: Value = "default", transitive: Value = null): Value {
  const elements = direct === null ? [] : expectSequence(thread, direct, "parameter 'direct' of depset()");
  const children = transitive === null ? [] : expectSequence(thread, transitive, "parameter 'transitive' of depset()");
  let type: string | undefined;
  for (const element of elements) type = checkElement(thread, element, type);
  for (const child of children) {
    if (!(child instanceof Depset)) wrongType(thread, child, "an element of 'transitive' of depset()", "depset");
    if (!child.isEmpty) type = checkElement(thread, child.sample, type);
  }
  const options = {
    order: expectString(thread, order, "parameter 'order' of depset()") as DepsetOrder,
    transitive: children as readonly Depset<Value>[],
  };
  return depset(elements, options);
}

/** Gives the element's type, which must be that of the elements before it. */
function checkElement(thread: Thread, element: Value, expected: string | undefined): string {
  const type = typeName(thread, element);
  if (type === expected) return type;
  if (type === "list" || type === "dict" || type === "set") {
    fail(`depset elements must not be mutable values, so a depset cannot contain a ${type}`);
  }
  return expected === undefined ? type : fail(`cannot add an item of type '${type}' to a depset of '${expected}'`);
}

export const DEPSET_FUNCTION: Callable = hostFunction("depset", "direct?, order?, *, transitive?", makeDepset);
