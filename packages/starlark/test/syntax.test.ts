import { BUILD_DIALECT, parse, StarlarkError } from "@buildgraph/starlark";
import fc from "fast-check";
import { expect, test } from "vitest";
import { errorOf, resultOf, run } from "./run.ts";

test("nodes carry their ranges, and loads are listed", () => {
  const text = 'load("//a:b.bzl", "c", d = "e")\nx = c(1, key = [d + 2])  # note\n';
  const { statements, loads, source } = parse("BUILD", text);
  const [, assignment] = statements;
  if (assignment?.kind !== "assign" || assignment.value.kind !== "call") throw new Error("not an assignment of a call");
  expect(assignment.value.args.map(({ start, end }) => text.slice(start, end))).toEqual(["1", "key = [d + 2]"]);
  expect(text.slice(assignment.start, assignment.end)).toBe("x = c(1, key = [d + 2])");
  expect(source.locate(assignment.value.start)).toEqual({ file: "BUILD", line: 2, column: 5 });
  expect(
    loads.map(({ module, symbols }) => [module, symbols.map(({ local, original }) => `${local.name}=${original}`)]),
  ).toEqual([["//a:b.bzl", ["c=c", "d=e"]]]);
});

test.each([
  ["x = [1, 2 3]", "1:11", "expected ',' or ']'"],
  ["x = (1,", "1:8", "the end of the file"],
  ["x = 'a\ny'", "1:5", "unclosed string literal"],
  ["x = '\\d'", "1:6", "invalid escape sequence"],
  ["x = 017", "1:5", "invalid octal literal"],
  ["x = 1 < 2 < 3", "1:11", "cannot be chained"],
  ["x = 1\n  y = 2", "2:3", "indentation error"],
  ["def f():\n    x = 1\n  y = 2", "3:3", "indentation error"],
  ["def f():\n\treturn 1", "2:1", "tab characters"],
  ["def f(a = 1, b): pass", "1:14", "may not follow an optional"],
  ["len(a = 1, a = 2)", "1:12", "duplicate keyword"],
  ["def f():\n    break", "2:5", "inside a for loop"],
  ["len(1) = 2", "1:1", "cannot assign"],
  ["x = 1\nx = 2", "2:1", "cannot reassign global 'x'"],
  ["for x in []: pass", "1:1", "not allowed at the top level"],
  ["load('m', '_x')", "1:11", "private"],
  ["while True: pass", "1:1", "syntax error at 'while'"],
  ["x = “a”", "1:5", "U+201C"],
])("%j is refused", (source, place, message) => {
  const { kind, location, message: actual } = errorOf(source);
  expect([kind, `${location?.line}:${location?.column}`, actual]).toEqual([
    "syntax",
    place,
    expect.stringContaining(message),
  ]);
});

test("BUILD files rebind globals, but have no functions or control statements", () => {
  const dialect = BUILD_DIALECT;
  expect(resultOf("result = [1]\nresult += [2]\nresult = [x for x in result if x > 1]", { dialect })).toBe("[2]");
  for (const source of ["def f(): pass", "f = lambda: 1", "if True: pass", "for x in []: pass"]) {
    expect(errorOf(source, { dialect }).message).toContain("not allowed in BUILD files");
  }
});

test("a byte order mark, CRLF and stray bytes in a comment change nothing", () => {
  const text = 'def f():\r\n\r\n    return """a\r\nb""" + \\\r\n        "é"\r\nresult = f()  # ';
  expect(run(Buffer.concat([Buffer.from(`\ufeff${text}`), Buffer.of(0xe9, 0xff)])).get("result")).toBe("a\nbé");
});

test("CR alone may end the lines", () => {
  expect(run("# remark\rdef f():\r    return 1\rresult = f()\r").get("result")).toBe(1);
});

test("bytes that are not UTF-8 are refused in a string, unless it is a docstring", () => {
  const latin1 = (text: string): Buffer => Buffer.from(text, "latin1");
  expect(errorOf(latin1('x = 1\ny = "café"'))).toMatchObject({
    message: "this string is not UTF-8",
    location: { line: 2, column: 9 },
  });
  expect(run(latin1('"""Café."""\ndef f():\n    """Thé."""\nresult = 1')).get("result")).toBe(1);
  expect(run(Buffer.from('result = "\ufffd"')).get("result")).toBe("\ufffd");
});

test.each(["\ufeffx = 1", "x = 1"])("UTF-16 is named as the cause", (text) => {
  expect(errorOf(Buffer.from(text, "utf16le")).message).toContain("UTF-16");
  expect(errorOf(Buffer.from(text, "utf16le").swap16()).message).toContain("UTF-16");
});

test("any sequence of tokens runs, or gives a located error", () => {
  const words =
    "x|f|1|2.5|'s'|(|)|[|]|{|}|,|:|=|+=|-|*|**|.|%|not|in|if|else|for|lambda|and|\n|\n  |def f(x):|return|len".split(
      "|",
    );
  const dialect = { allowRebinding: true, allowTopLevelControl: true };
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...words), { maxLength: 9 }), (tokens) => {
      try {
        run(tokens.join(" "), { dialect, predeclared: { x: [1] } });
      } catch (error) {
        expect(error instanceof StarlarkError && error.location).toMatchObject({ file: "test.star" });
      }
    }),
    { seed: 1, numRuns: 5000 },
  );
});
