import { Depset, depset } from "@buildgraph/core";
import fc from "fast-check";
import { expect, test } from "vitest";

// The expected lists are Bazel's.
test.each([
  ["default", "b1 b2 l1 l2 r1 r2 t1 t2", "b a c x"],
  ["postorder", "b1 b2 l1 l2 r1 r2 t1 t2", "b a c x"],
  ["preorder", "t1 t2 l1 l2 b1 b2 r1 r2", "x a b c"],
  ["topological", "t1 t2 l1 l2 r1 r2 b1 b2", "x b a c"],
])("%s order, on a diamond and with repeats", (order, diamond, repeats) => {
  const of = (words, ...transitive) => depset(words.split(" "), { order, transitive });
  const base = of("b1 b2");
  expect(of("t1 t2", of("l1 l2", base), of("r1 r2", base)).toArray().join(" ")).toBe(diamond);
  expect(of("x a x", of("b a c")).toArray().join(" ")).toBe(repeats);
});

test("topological order puts every node before all that it includes", () => {
  const graphs = fc.array(fc.array(fc.nat(), { maxLength: 4 }), { minLength: 1, maxLength: 15 });
  const property = fc.property(graphs, (edges) => {
    const sets = [];
    const children = edges.map((targets, node) => (node === 0 ? [] : targets.map((target) => target % node)));
    for (const [node, targets] of children.entries())
      sets.push(depset([node], { order: "topological", transitive: targets.map((target) => sets[target]) }));
    const listed = sets.at(-1).toArray();
    for (const node of listed)
      for (const child of children[node]) expect(listed.indexOf(child)).toBeGreaterThan(listed.indexOf(node));
  });
  fc.assert(property, { seed: 1 });
});

test("a sole child is reused, and empty children vanish", () => {
  const child = depset([1]);
  expect(depset([], { transitive: [Depset.empty, child] })).toBe(child);
  expect(depset([], { transitive: [depset()] }).isEmpty).toBe(true);
});

test("a depset is not changed through the arrays that went in or came out", () => {
  const items = [1];
  const set = depset(items);
  items.push(2);
  set.toArray().push(3);
  expect(set.toArray()).toEqual([1]);
});

test("orders other than the default do not mix", () => {
  expect(() => depset([1], { order: "preorder", transitive: [depset([2], { order: "postorder" })] })).toThrow(
    "incompatible",
  );
  expect(() => depset([1], { order: "sideways" })).toThrow("sideways");
});

test("a chain of 100,000, and a lattice with 2^1000 paths, flatten", () => {
  let chain = depset();
  for (let i = 0; i < 100_000; i++) chain = depset([i], { transitive: [chain] });
  expect(chain.toArray()).toHaveLength(100_000);
  let layer = [];
  for (let i = 0; i < 1000; i++) layer = ["l", "r"].map((side) => depset([side + i], { transitive: layer }));
  expect(depset([], { transitive: layer }).toArray()).toHaveLength(2000);
});
