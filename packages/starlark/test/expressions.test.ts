import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bothWays, errorOf, resultOf, run } from "./run.ts";

/** Reads lines of `expression ==> outcome`. */
const table = (text: string): string[][] =>
  text
    .trim()
    .split("\n")
    .map((line) => line.trim().split(" ==> "));

describe("values", () => {
  test.each(
    table(String.raw`
      -7 // 2, -7 % 2, 7 % -2, 0 * -1 ==> (-4, 1, -1, 0)
      9007199254740991 + 2 ==> 9007199254740993
      (1 << 70) - (1 << 70) + 1 == 1 ==> True
      -(1 << 64) >> 60, ~(1 << 40), (1 << 40) | 1 ==> (-16, -1099511627777, 1099511627777)
      0x1F + 0o17 + 0b11 ==> 49
      int("-0x1f", 0), int("zz", 36), int(-2.9), int(1e20) ==> (-31, 1295, -2, 100000000000000000000)
      1 / 2, 3.0 // 2, -1.5 % 1, 1e100, 1e-5, -0.0 ==> (0.5, 1.0, 0.5, 1e+100, 1e-05, -0.0)
      1 == 1.0, 1 == True, (1 << 53) + 1 > float(1 << 53) ==> (True, False, True)
      sorted([float("nan"), float("inf"), 1, -2.5]) ==> [-2.5, 1, +inf, nan]
      {1: "a"}[1.0], {2.0: "b"}[2], {(1, "x"): "c"}[(1.0, "x")], {1 << 60: "d"}[float(1 << 60)] ==> ("a", "b", "c", "d")
      {("a,", "b"): 1, ("a", ",b"): 2, (len,): 3, (str,): 4}.values() ==> [1, 2, 3, 4]
      "%s|%r|%d|%x|%o|%e|%f|%%" % ("a", "a", 2.9, 255, 8, 1500.0, 1) ==> "a|\"a\"|2|ff|10|1.500000e+03|1.000000|%"
      "%s-%d" % ([1], 1 << 60), "%(k)s" % {"k": None} ==> ("[1]-1152921504606846976", "None")
      "{}+{}".format(1, "b"), "{1}{0!r}{{}}{k}".format("a", 2, k = 3) ==> ("1+b", "2\"a\"{}3")
      " a  b c ".split(), "a,b,c".rsplit(",", 1), "aaa".rsplit("aa") ==> (["a", "b", "c"], ["a,b", "c"], ["a", ""])
      "ab".replace("", "-"), "a$b".replace("$", "$&"), "aaa".replace("a", "b", 2) ==> ("-a-b-", "a$&b", "bba")
      "lib_x.cc".removeprefix("lib_").removesuffix(".cc"), "a\r\nb\n".splitlines() ==> ("x", ["a", "b"])
      len(",".join([str(i) for i in range(100)])) ==> 289
      "\x41\101\u00e9\U0001F680\a", r"\n\"" ==> ("AAé🚀\x07", "\\n\\\"")
      b"a\xffé"[1:], bytes([104, 105]) + b"!", str(b"hi"), 97 in b"a", b"a" < b"ab" ==> (b"\xff\xc3\xa9", b"hi!", "hi", True, True)
      set([3, 1, 3]) | set([2]), set([1, 2]) ^ set([2, 3]), set([1, 2]) == set([2, 1]) ==> (set([3, 1, 2]), set([1, 3]), True)
      set([1, 2, 3]).intersection([2, 3], [3]), set([(1,)]).issubset([(1,), 2]), set() ==> (set([3]), True, set())
      range(10)[::-3], len(range(1 << 50)), 4 in range(0, 9, 2) ==> (range(9, -1, -3), 1125899906842624, True)
      [(x, y) for x in range(3) if x for y in range(x)] ==> [(1, 0), (2, 0), (2, 1)]
      (lambda a, b = 2, *c, d, **e: (a, b, c, d, e))(1, d = 4, z = 5) ==> (1, 2, (), 4, {"z": 5})
      sorted(["bb", "a", "cc"], reverse = True, key = len), max([1, -3], key = abs) ==> (["bb", "cc", "a"], -3)
      {"a": 1} | {"b": 2, "a": 3}, 0 or [] or None, 1 and "x" ==> ({"a": 3, "b": 2}, None, "x")
      struct(b = 1) + struct(__proto__ = 2), hasattr(struct(), "constructor"), hasattr([], "toString") ==> (struct(__proto__ = 2, b = 1), False, False)
      json.decode('{"2": 1.0, "1": [12345678901234567890, null]}') ==> {"2": 1.0, "1": [12345678901234567890, None]}
      json.encode(struct(b = (1, 2.0), a = {"k": None})), json.decode("{", 7) ==> ("{\"a\":{\"k\":null},\"b\":[1,2.0]}", 7)
      json.indent('[1, {"a,": []}]', indent = " ") ==> "[\n 1,\n {\n  \"a,\": []\n }\n]"
    `),
  )("%s", (expression, expected) => {
    for (const source of bothWays(expression as string)) expect(resultOf(source)).toBe(expected);
  });
});

describe("mistakes", () => {
  test.each(
    table(`
      1 + "a" ==> unsupported binary operation: int + string
      1 // 0 ==> integer division by zero
      1.0 & 1 ==> unsupported binary operation: float & int
      [1][1] ==> index out of range
      {"a": 1, "a": 2} ==> duplicate key: "a"
      {([],): 1} ==> unhashable type: 'list'
      [x for x in "abc"] ==> type 'string' is not iterable
      "%d %d" % (1, "2") ==> for format %d, got a value of type 'string'
      "%s" % (1, 2) ==> not all arguments converted
      len(x = 1) ==> positional-only parameter 'x'
      sorted([], revers = True) ==> unexpected keyword argument 'revers'
      dict(a = 1, **{"a": 2}) ==> multiple values for keyword argument 'a'
      (lambda a, b: 0)(b = 1) ==> missing 1 required argument: a
      None() ==> 'NoneType' object is not callable
      json.decode("[1,]") ==> invalid JSON at offset 3
    `),
  )("%s", (expression, message) => {
    for (const source of bothWays(expression as string)) expect(errorOf(source).message).toContain(message);
  });
});

test("integer arithmetic agrees with Python's on either side of every boundary", () => {
  const boundary = fc.constantFrom(0n, 2n ** 31n, 2n ** 32n, 2n ** 53n, 2n ** 64n);
  const operand = fc
    .tuple(boundary, fc.bigInt(-9n, 9n), fc.constantFrom(1n, -1n))
    .map(([base, step, sign]) => `(${sign * (base + step)})`);
  const divisor = operand.filter((text) => text !== "(0)");
  const expression = fc.oneof(
    fc.tuple(operand, fc.constantFrom("+", "-", "*", "//", "%", "&", "|", "^", "<", "=="), divisor),
    fc.tuple(operand, fc.constantFrom("<<", ">>"), fc.nat(70)),
  );
  const list = `str([${fc.sample(expression, { seed: 1, numRuns: 2000 }).map((parts) => parts.join(" "))}])`;
  const python = spawnSync("python3", ["-"], { input: `print(${list}, end="")`, encoding: "utf8" });
  for (const source of bothWays(list)) expect(run(source).get("result")).toBe(python.stdout);
});

test("any string reaches generated code as data", () => {
  const text = fc.string({ unit: fc.constantFrom('"', "'", "`", "$", "{", "}", "\\", "\n", "\u2028", "*/", "a") });
  fc.assert(
    fc.property(text, (value) => {
      const literal = JSON.stringify(value);
      expect(run(`def f(): return ${literal}\nresult = f()`).get("result")).toBe(value);
    }),
    { seed: 1 },
  );
});
