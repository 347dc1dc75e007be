import { Select, Selector } from "@buildgraph/core";
import { type Callable, fail, type HostType, type Thread, typeName, type Value } from "../../index.ts";
import { builtin, dictOf, labelAsWritten, plain, text } from "../arguments.ts";

const branches = dictOf(labelAsWritten, plain);

export const SELECT_FUNCTION: Callable = builtin(
  "select",
  "x, /, no_match_error?",
  (args) => new Select([new Selector(args.required("x", branches), args.optional("no_match_error", text))]),
);

/** The type of what a value or a `select` stands for; undefined if every branch is None. */
function valueType(thread: Thread, value: Value): string | undefined {
  const sample = value instanceof Select ? value.values()[0] : value;
  return sample === undefined ? undefined : typeName(thread, sample);
}

export const SELECT_TYPE: HostType<Select<Value>> = {
  name: "select",
  repr: (self, show) =>
    self.parts.map((part) => (part instanceof Selector ? `select(${show(part.branches)})` : show(part))).join(" + "),
  equals(a, b, same) {
    const content = (select: Select<Value>): Value =>
      select.parts.map((part) => (part instanceof Selector ? [[...part.branches], part.noMatchError ?? null] : [part]));
    return same(content(a), content(b));
  },
  binary(operator, left, right, thread) {
    if (operator !== "+" && operator !== "|") return undefined;
    const operands = [plain(thread, left), plain(thread, right)];
    const [first, second = first] = operands.flatMap((operand) => valueType(thread, operand) ?? []);
    if (first !== second && ![first, second].every((type) => type === "string" || type === "Label")) {
      fail(`cannot combine incompatible types in a select (${first} ${operator} ${second})`);
    }
    if (first !== undefined && (first === "dict") !== (operator === "|")) return undefined;
    const joined = Select.concat<Value>(...operands);
    thread.allocate(joined.parts.length);
    return joined;
  },
};
