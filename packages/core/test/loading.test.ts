import { symlinkSync } from "node:fs";
import {
  attributeOf,
  diskFileSystem,
  filegroup,
  memoryFileSystem,
  observed,
  openWorkspace,
  overlayFileSystem,
} from "@buildgraph/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { problemsOf, scratchWorkspace, succeeded } from "#testing/workspace";

/** A loader whose BUILD files are JSON: the arguments of one glob. */
const loader = {
  buildFileNames: ["BUILD"],
  loadPackage(builder) {
    const [include, options] = JSON.parse(
      new TextDecoder().decode(observed.contents(builder.graph, builder.buildFile)) || "[[]]",
    );
    builder.add(filegroup, { name: "g", srcs: builder.glob(include, options) });
  },
};
const globbed = async (ws) =>
  attributeOf(succeeded(await ws.load(["//:g"])).targets[0], "srcs")
    .map(({ name }) => name)
    .join(" ");
const TREE = {
  "a.txt": "",
  "Z.txt": "",
  ".hidden.txt": "",
  "d/b.txt": "",
  "d/e/c.md": "",
  "sub/BUILD": "",
  "sub/x.txt": "",
  "skip/y.txt": "",
  ".bazelignore": "\ufeff# note\r\n./skip/\r\n",
};

test.each([
  [["*.txt"], {}, "Z.txt a.txt"],
  [["**/*.txt"], {}, "Z.txt a.txt d/b.txt"],
  [["d/**"], {}, "d/b.txt d/e/c.md"],
  [["d/**"], { wanted: "files-and-directories" }, "d d/b.txt d/e d/e/c.md"],
  [["**/*"], { exclude: ["d/e/**", "*.txt", ".*", "BUILD"] }, "d/b.txt"],
  [[".*.txt", "?.txt", "a.txt"], {}, ".hidden.txt Z.txt a.txt"],
  [["sub/x.txt", "skip/*"], {}, ""],
])("glob(%j, %j)", async (include, options, expected) => {
  const { ws } = await scratchWorkspace({ ...TREE, BUILD: JSON.stringify([include, options]) }, { loader });
  expect(await globbed(ws)).toBe(expected);
});

test("a glob finds the files that its patterns match as regular expressions", async () => {
  const files = ["a", "ab", "b.c", "d/a", "d/b.c", "d/d/ab", "d/d/d/c", "e/ab/c"];
  const segment = fc.constantFrom("**", "*", "a", "d", "a*", "*b", "?", "*.c", "c", "a?");
  const patterns = fc.array(
    fc.array(segment, { minLength: 1, maxLength: 4 }).map((segments) => segments.join("/")),
    { maxLength: 3 },
  );
  const plain = (text) => text.replace(/[.*?]/g, (mark) => ({ ".": "\\.", "*": "[^/]*", "?": "[^/]" })[mark]);
  const matches = (path) => (pattern) => {
    const parts = pattern.split("/").map((part) => (part === "**" ? "([^/]+/)*" : `${plain(part)}/`));
    return new RegExp(`^${parts.join("")}$`).test(`${path}/`);
  };
  const { ws, write } = await scratchWorkspace(Object.fromEntries(files.map((path) => [path, ""])), { loader });
  const property = fc.asyncProperty(patterns, patterns, async (include, exclude) => {
    write({ BUILD: JSON.stringify([include, { exclude }]) });
    const expected = ["BUILD", ...files].filter((path) => include.some(matches(path)) && !exclude.some(matches(path)));
    expect(await globbed(ws)).toBe(expected.join(" "));
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test("an empty glob is an error on request", async () => {
  const { ws } = await scratchWorkspace({ "a.txt": "", BUILD: '[["*.txt", "*.none"]]' }, { loader });
  expect(await globbed(ws)).toBe("a.txt");
  expect(problemsOf(await ws.load(["//:g"], { flags: { incompatible_disallow_empty_glob: true } }))).toContain(
    "'*.none' matches nothing",
  );
});

test("a loop of links fails a recursive glob, and not a search for packages", async () => {
  const { ws, path, write } = await scratchWorkspace({ "d/a.txt": "", BUILD: '[["**/*.txt"]]' }, { loader });
  symlinkSync("..", path("d/up"));
  expect(problemsOf(await ws.load(["//:g"]))).toMatch(/loop.*d\/up/);
  write({ BUILD: "" });
  expect(succeeded(await ws.load(["//..."])).targets.map(({ label }) => String(label))).toEqual(["//:g"]);
});

test("patterns subtract, and start from the call's directory", async () => {
  const { ws } = await scratchWorkspace({ BUILD: "", "a/BUILD": "", "a/b/BUILD": "", "ab/BUILD": "" }, { loader });
  const labels = async (...args) => succeeded(await ws.load(...args)).targets.map(({ label }) => String(label));
  expect(await labels(["//...", "-//a/..."])).toEqual(["//:g", "//ab:g"]);
  expect(await labels(["...", "b/BUILD"], { directory: "a" })).toEqual(["//a:g", "//a/b:g", "//a/b:BUILD"]);
});

test("a workspace in memory follows its edits", async () => {
  const fileSystem = memoryFileSystem({ "/ws/BUILD": '[["**/*.txt"]]', "/ws/a.txt": "" });
  const ws = await openWorkspace({ root: "/ws", loader, fileSystem });
  expect(await globbed(ws)).toBe("a.txt");
  fileSystem.write("/ws/d/b.txt", "");
  fileSystem.delete("/ws/a.txt");
  expect(await globbed(ws)).toBe("d/b.txt");
});

test("an overlay hides a file until it is dropped", async () => {
  const fileSystem = overlayFileSystem(diskFileSystem());
  const { ws, path } = await scratchWorkspace({ BUILD: '[["a"]]', a: "", b: "" }, { loader, fileSystem });
  fileSystem.write(path("BUILD"), '[["b"]]');
  expect(await globbed(ws)).toBe("b");
  fileSystem.delete(path("BUILD"));
  expect(await globbed(ws)).toBe("a");
});

test("an edit of the same size, within one clock tick, is seen every time", async () => {
  const { ws, write } = await scratchWorkspace({ a: "", b: "" }, { loader });
  for (let round = 0; round < 50; round++) {
    const name = round % 2 ? "a" : "b";
    write({ BUILD: `[["${name}"]]` });
    expect(await globbed(ws)).toBe(name);
  }
});
