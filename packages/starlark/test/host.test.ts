import {
  Environment,
  expectInt,
  fail,
  hostClass,
  hostFunction,
  hostMethod,
  parse,
  Thread,
  type Tuple,
  type Value,
} from "@buildgraph/starlark";
import { expect, test } from "vitest";
import { errorOf, resultOf, run } from "./run.ts";

test("a host function gets its parameters in order, and the thread's context and stack", () => {
  const probe = hostFunction(
    "probe",
    "a, b?, *rest, c?, **more",
    (thread, a: Value, b?: Value, c?: Value, rest?: Tuple, more?: Value) => [
      [a, b ?? "no b", c ?? "no c", rest, more],
      thread.context,
      thread.callStack().map(({ name, location }) => `${name}:${location.line}`),
    ],
  );
  expect(
    resultOf("def f():\n    return probe(1, 2, 3, z = 4)\nresult = f()", { predeclared: { probe }, context: "here" }),
  ).toBe('[[1, 2, "no c", (3,), {"z": 4}], "here", ["<toplevel>:3", "f:2"]]');
});

test("the host's arrays, maps and objects are read in place, and are frozen", () => {
  const predeclared = { items: [1, undefined], table: new Map([["k", undefined]]), record: { field: undefined } };
  const globals = run("same = items\nresult = [items[1], table['k'], record.field] + [x for x in items]", {
    predeclared,
  });
  expect(globals.get("same")).toBe(predeclared.items);
  expect([...(globals.get("result") as Value[])]).toEqual([null, null, null, 1, null]);
  expect(errorOf("items.append(1)", { predeclared }).message).toContain("frozen list");
  expect(errorOf("table['k'] = 1", { predeclared }).message).toContain("frozen dict");
});

class Money {
  readonly cents: number;

  constructor(cents: number) {
    this.cents = cents;
  }
}

const environment = new Environment({
  classes: [
    hostClass(Money, {
      name: "money",
      fields: { cents: (self) => self.cents },
      methods: {
        times: hostMethod("n", (thread, self: Money, n: Value) => new Money(self.cents * expectInt(thread, n, "n"))),
      },
      truth: (self) => self.cents !== 0,
      repr: (self) => `$${self.cents / 100}`,
      compare: (a, b) => a.cents - b.cents,
      binary: (operator, a, b) =>
        operator === "+" && a instanceof Money && b instanceof Money ? new Money(a.cents + b.cents) : undefined,
    }),
  ],
  explain: (error) => (error instanceof URIError ? { message: error.message, hint: "try another" } : undefined),
});

test("a foreign class behaves as its description says, in that environment alone", () => {
  const predeclared = { m: new Money(150) };
  const source = "result = [type(m), m.cents, m + m.times(n = 2), not m.times(0), m < m + m, {m: 1}[m], dir(m)]";
  expect(resultOf(source, { environment, predeclared })).toBe(
    '["money", 150, $4.5, True, True, 1, ["cents", "times"]]',
  );
  expect(errorOf("m.cents", { predeclared }).message).toBe("'Money' value has no field or method 'cents'");
});

test("the host's own exceptions are located if it explains them, and pass through if not", () => {
  const throwing = (error: Error): Record<string, Value> => ({
    f: hostFunction("f", "", () => {
      throw error;
    }),
  });
  const known = new URIError("no such page");
  expect(errorOf("\nf()", { environment, predeclared: throwing(known) })).toMatchObject({
    cause: known,
    hint: "try another",
    location: { line: 2 },
  });
  expect(() => run("f()", { environment, predeclared: throwing(new TypeError("a bug")) })).toThrow(TypeError);
  expect(errorOf("f()", { predeclared: { f: hostFunction("f", "", () => fail("refused")) } }).location?.column).toBe(2);
});

test("a thread stays usable after an error", () => {
  const thread = new Thread();
  const { globals } = thread.execute(parse("f.star", "def f(items, by = 1):\n    return [x // by for x in items]"));
  const items = thread.list([6]);
  const f = globals.get("f") ?? null;
  expect(() => thread.call(f, [items, 0])).toThrow("division by zero");
  thread.checkMutable(items);
  expect([...(thread.call(f, [items], new Map([["by", 3]])) as Value[])]).toEqual([2]);
});
