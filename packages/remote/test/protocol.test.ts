import { depset, sha256 } from "@buildgraph/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { inputTree, TreeNode } from "../src/merkle-tree.ts";
import { ActionResult, Directory, Tree } from "../src/protocol/messages.ts";
import { outputsOf } from "../src/result-check.ts";
import { batchesOf, blobOf } from "../src/store.ts";

const fileAt = (path) => ({
  path,
  state: { type: "file", digest: sha256(path), size: path.length, executable: false },
});

test("a tree's digest depends on its files, and not on how depsets group them", () => {
  const path = fc
    .array(fc.constantFrom("a", "b", "é"), { maxLength: 3 })
    .chain((directories) => fc.constantFrom("x", "y").map((name) => [...directories, name].join("/")));
  const property = fc.property(fc.array(fc.array(path, { maxLength: 4 }), { maxLength: 6 }), (groups) => {
    const nested = groups.reduce((below, paths) => depset(paths.map(fileAt), { transitive: [below] }), depset());
    expect(inputTree(nested, new WeakMap()).blob.digest).toEqual(
      TreeNode.of(groups.flat().reverse().map(fileAt)).blob.digest,
    );
  });
  fc.assert(property, { seed: 3 });
});

test("spawns share the directories of the depsets that they share", () => {
  const memo = new WeakMap();
  const headers = depset([fileAt("include/a.h")]);
  const [one, two] = ["one.c", "two.c"].map((name) =>
    inputTree(depset([fileAt(name)], { transitive: [headers] }), memo),
  );
  expect(one.members.get("include")).toBe(two.members.get("include"));
});

test("names are sorted by their UTF-8 bytes", () => {
  const { files } = Directory.decode(TreeNode.of(["😀", "～", "a", "Z"].map(fileAt)).blob.source);
  expect(files.map(({ name }) => name)).toEqual(["Z", "a", "～", "😀"]);
});

test("defaults are left out, and large and negative numbers survive", () => {
  expect(ActionResult.encode({ exitCode: 0, files: [], stdout: new Uint8Array() })).toHaveLength(0);
  const decoded = ActionResult.decode(
    ActionResult.encode({ exitCode: -1, stdoutDigest: { hash: "h", size: 2 ** 40 } }),
  );
  expect([decoded.exitCode, decoded.stdoutDigest.size]).toEqual([-1, 2 ** 40]);
});

test("batches keep within the limit, and a large item goes alone", () => {
  expect(batchesOf([3, 3, 20, 4, 6, 1], 10, (size) => size)).toEqual([[3, 3], [20], [4, 6], [1]]);
});

const digest = blobOf(Buffer.from("x")).digest;
const treeOf = (root) => ({ directories: [{ name: "out/dir", tree: digest }], root });

test.each([
  ["an undeclared path", { files: [{ name: "../../escape", digest }] }, "does not declare"],
  [
    "an output named twice",
    { files: [{ name: "out/file", digest }], links: [{ name: "out/file", target: "x" }] },
    "named before",
  ],
  ["a digest that is a path", { files: [{ name: "out/file", digest: { hash: "../x", size: 1 } }] }, "malformed digest"],
  ["an absolute link", { links: [{ name: "out/file", target: "/elsewhere" }] }, "outside the build"],
  ["a link that climbs out", { links: [{ name: "out/file", target: "../../x" }] }, "outside the build"],
  ["a name with a slash", treeOf({ files: [{ name: "../x", digest }] }), "invalid or repeated name"],
  [
    "a directory behind a link",
    treeOf({ links: [{ name: "a", target: "b" }], directories: [{ name: "a", digest }] }),
    "invalid or repeated name",
  ],
  ["a missing subdirectory", treeOf({ directories: [{ name: "a", digest }] }), "lacks the contents"],
])("a result with %s is refused", async (_, { root = {}, ...result }, fault) => {
  const spawn = {
    outputs: [
      { path: "out/file", kind: "file" },
      { path: "out/dir", kind: "directory" },
    ],
  };
  const cache = { readBytes: async () => Tree.encode({ root: Directory.encode(root) }) };
  await expect(outputsOf(spawn, ActionResult.decode(ActionResult.encode(result)), cache)).rejects.toThrow(fault);
});
