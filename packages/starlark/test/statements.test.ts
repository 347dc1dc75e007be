import { parse, Thread } from "@buildgraph/starlark";
import { expect, test } from "vitest";
import { errorOf, inFunction, resultOf } from "./run.ts";

test("closures share their enclosing function's variables, and defaults are evaluated once", () => {
  const source = inFunction(
    "x = 1",
    "def g(seen = []):",
    "    seen.append(x)",
    "    return seen",
    "g()",
    "x = 2",
    "return g()",
  );
  expect(resultOf(source)).toBe("[1, 2]");
});

test("a comprehension has its own variables, but for its first iterable", () => {
  expect(resultOf(inFunction("x = [1, 2]", "return [x * 2 for x in x], x"))).toBe("([2, 4], [1, 2])");
});

test("keyword arguments are evaluated in the order written", () => {
  expect(
    resultOf(
      `def g(a, b = 0, c = 0): return (a, b, c)\n${inFunction("l = [1, 2]", "return g(c = l.pop(), a = l.pop())")}`,
    ),
  ).toBe("(1, 0, 2)");
});

test("a template's operands are all evaluated before any is formatted", () => {
  expect(resultOf(inFunction("l = [1, 2]", 'return "%s %s" % (l, l.pop())'))).toBe('"[1] 2"');
});

test("augmented assignment changes a list, dict or set in place", () => {
  const lines = [
    "a, d, s = [1], {}, set([1, 2])",
    "same = (a, d, s)",
    "a += (2,)",
    "d |= {1: 2}",
    "s -= set([1])",
    "return same",
  ];
  expect(resultOf(inFunction(...lines))).toBe("([1, 2], {1: 2}, set([2]))");
});

test("a list is locked during a loop, and free again however the loop ends", () => {
  const first = "def first(items):\n    for item in items:\n        return item\n";
  expect(
    resultOf(
      first + inFunction("l = [1]", "l.append(first(l))", "for _ in l:", "    break", "l.append(2)", "return l"),
    ),
  ).toBe("[1, 1, 2]");
  expect(errorOf(inFunction("l = [1]", "for x in l:", "    l.append(x)")).message).toContain("temporarily immutable");
});

test("recursion is an error unless the dialect allows it", () => {
  const source = "def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\nresult = fib(10)";
  expect(errorOf(source).message).toBe("function 'fib' called recursively");
  expect(resultOf(source, { dialect: { allowRecursion: true } })).toBe("55");
});

test("a function sees a global's latest value where globals can be rebound", () => {
  const source = "def f(): return x\nx = 1\na = f()\nx = 2\nresult = (a, f())";
  expect(resultOf(source, { dialect: { allowRebinding: true } })).toBe("(1, 2)");
});

test("a variable cannot be read before it is assigned", () => {
  expect(errorOf(inFunction("y = x", "x = 1")).message).toBe("local variable 'x' is referenced before assignment");
  expect(errorOf("def f(): return x\ny = f()\nx = 1").message).toBe(
    "global variable 'x' is referenced before assignment",
  );
});

test("a loaded module is frozen, closures and defaults included, and does not pass on its own loads", () => {
  const library = "TABLE = {'row': [1]}\ndef add(into = []): into.append(1)\ndef fresh(): return [1]\n";
  const { globals } = new Thread().execute(parse("lib.star", library));
  const user = (line: string): ReadonlyMap<string, unknown> =>
    new Thread().execute(parse("user.star", `load("lib", "TABLE", "add", new = "fresh")\n${line}`), {
      load: () => globals,
    }).globals;
  expect(() => user("TABLE['row'].append(2)")).toThrow("frozen list");
  expect(() => user("TABLE.clear()")).toThrow("frozen dict");
  expect(() => user("add()")).toThrow("frozen list");
  expect([...user("mine = new()\nmine.append(2)").keys()]).toEqual(["mine"]);
});

test("an error has its place, its stack and a hint", () => {
  const error = errorOf(
    "def inner(s):\n    return s.startwith('a')\n\ndef outer():\n    return [inner(s) for s in ['x']]\n\nouter()",
  );
  expect(error.describe()).toBe(
    [
      "Traceback (most recent call last):",
      "  test.star:7:6: in <toplevel>",
      "    outer()",
      "  test.star:5:18: in outer",
      "    return [inner(s) for s in ['x']]",
      "  test.star:2:13: in inner",
      "    return s.startwith('a')",
      "test.star:2:13: 'string' value has no field or method 'startwith'",
      "hint: did you mean 'startswith'?",
    ].join("\n"),
  );
});

test("an undefined name is found before anything runs", () => {
  const printed: string[] = [];
  const error = errorOf("print('ran')\ndef f(colour):\n    return color", { print: (text) => printed.push(text) });
  expect([error.message, error.hint, error.location?.line, printed]).toEqual([
    "name 'color' is not defined",
    "did you mean 'colour'?",
    3,
    [],
  ]);
});
