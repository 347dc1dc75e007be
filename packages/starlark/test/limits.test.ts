import { expect, test } from "vitest";
import { errorOf, inFunction, resultOf } from "./run.ts";

const DEEP = ["v, w = [], []", "for _ in range(100000):", "    v, w = [v], [w]"];
const KNOT = ["v, w = [1], [1]", "v.append(v)", "w.append(w)"];
const SHARED = ["v, w = (), ()", "for _ in range(100):", "    v, w = (v, v), (w, w)"];

test.each([
  ["brackets", `x = ${"[".repeat(50_000)}${"]".repeat(50_000)}`, "nested too deeply"],
  ["unary operators", `x = ${"-".repeat(50_000)}1`, "nested too deeply"],
  ["a chain of operators", `x = 1${" + 1".repeat(50_000)}`, "too long"],
  ["chains within chains", `x = ${"(".repeat(200)}1${`${" + 1".repeat(1000)})`.repeat(200)}`, "nested too deeply"],
  ["printing a deep value", inFunction(...DEEP, "return str(v)"), "cannot print"],
  ["comparing deep values", inFunction(...DEEP, "return v < w"), "cannot compare"],
  ["encoding a deep value", inFunction(...DEEP, "return json.encode(v)"), "cannot encode"],
  ["decoding deep JSON", 'x = json.decode("[" * 100000)', "cannot decode"],
  ["comparing values that contain themselves", inFunction(...KNOT, "return v == w"), "contains itself"],
  ["comparing values that share their parts", inFunction(...SHARED, "return v == w"), "too many steps"],
  ["hashing a value that shares its parts", inFunction(...SHARED, "return {v: 1}"), "too many steps"],
  ["a huge string", 'x = "ab" * (1 << 40)', "excessive size"],
  ["a huge list", "x = [0] * (1 << 70)", "excessive size"],
  ["a huge range as a list", "x = list(range(1 << 40))", "excessive size"],
  ["a string that doubles", inFunction('s = "x"', "for _ in range(64):", '    s = "%s%s" % (s, s)'), "excessive size"],
  ["an integer that squares", inFunction("n = 3", "for _ in range(64):", "    n *= n"), "excessive size"],
  ["a loop with no end in sight", inFunction("for _ in range(1 << 50):", "    pass"), "too many steps"],
])("%s: a located refusal", (_, source, message) => {
  const error = errorOf(source, { maxSteps: 500_000 });
  expect(error.message).toContain(message);
  expect(error.location?.file).toBe("test.star");
});

test("endless recursion stops at the limit on calls", () => {
  expect(errorOf("def f(): f()\nf()", { dialect: { allowRecursion: true } })).toMatchObject({
    kind: "limit",
    callStack: { length: 500 },
  });
});

test("what is merely large works", () => {
  expect(resultOf(inFunction(...KNOT, "return str(v), v == v"))).toBe('("[1, [...]]", True)');
  expect(resultOf(inFunction(`return 0${" + len('a')".repeat(1000)}`))).toBe("1000");
  expect(resultOf(inFunction(`return 1 if []${" or 0".repeat(1000)} or "a" and 2 else 0`))).toBe("1");
  expect(resultOf(inFunction(`return len({${Array.from({ length: 5000 }, (_, i) => `${i}: 0`)}})`))).toBe("5000");
  expect(resultOf(inFunction("return max(*range(200000))"))).toBe("199999");
});
