import { Label, PackageId, parseTargetPattern, RepositoryMapping } from "@buildgraph/core";
import { expect, test } from "vitest";

const context = {
  packageId: PackageId.of("lib", "pkg"),
  mapping: new RepositoryMapping(
    new Map([
      ["dep", "dep+"],
      ["home", ""],
    ]),
  ),
};

test.each([
  ["name", "@lib//pkg:name"],
  [":dir/name", "@lib//pkg:dir/name"],
  ["//a/b", "@lib//a/b:b"],
  ["//:top", "@lib//:top"],
  ["@//a:b", "//a:b"],
  ["@home//a", "//a:a"],
  ["@dep", "@@dep+//:dep"],
  ["@@dep//a:b", "@dep//a:b"],
  ["//visibility:public", "//visibility:public"],
  ["a+b=c,d@e~f g.txt", "@lib//pkg:a+b=c,d@e~f g.txt"],
])("%s means %s, and reads back as the same object", (text, canonical) => {
  const label = Label.parse(text, context);
  expect(String(label)).toBe(canonical);
  expect(Label.parse(canonical)).toBe(label);
});

test.each([
  "",
  "//",
  "//a:",
  "//a:b:c",
  "//a/:b",
  "//a//b:c",
  "/a:b",
  "a:b",
  "../x",
  "//a:b/./c",
  "//a/...:b",
  "@a b//c",
  "@",
  "a\nb",
])("%j is refused", (text) => {
  expect(() => Label.parse(text, context)).toThrow("invalid label");
});

test("a strict mapping keeps an unknown name apart from a real repository", () => {
  expect(Label.parse("@lib//:x", { ...context, mapping: new RepositoryMapping(new Map(), "") })).not.toBe(
    Label.parse("@lib//:x"),
  );
});

test.each([
  ["...", "tree //here", true],
  ["//...:*", "tree //", false],
  ["sub/...:all", "tree //here/sub", true],
  [":all", "package //here", true],
  ["@r//p:all-targets", "package @r//p", false],
  ["sub:x", "label //here/sub:x", undefined],
  ["//p/q", "label //p/q:q", undefined],
  ["sub/x.txt", "path here/sub/x.txt", undefined],
])("the pattern %s is %s", (text, meaning, rulesOnly) => {
  const pattern = parseTargetPattern(text, {
    packageId: PackageId.of("", "here"),
    mapping: RepositoryMapping.identity,
  });
  expect(`${pattern.kind} ${pattern.packageId ?? pattern.label ?? pattern.path}`).toBe(meaning);
  expect(pattern.rulesOnly).toBe(rulesOnly);
});
