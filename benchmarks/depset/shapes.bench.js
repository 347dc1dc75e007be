// Merging and then flattening once, as a build does, beside sets that copy or share at each union.
import { strictEqual } from "node:assert";
import { depset } from "@buildgraph/core";
import { Set as ImmutableSet } from "immutable";
import { Bench } from "tinybench";

const PER_NODE = 10;

/** Each shape gives the children of node `n`, all of which are below it. */
const SHAPES = {
  chain: (n) => (n > 0 ? [n - 1] : []),
  "diamond lattice": (n, last) => (n === last ? [n - 1, n - 2] : n > 1 ? [(n & ~1) - 1, (n & ~1) - 2] : []),
  "wide fan-in": (n, last) => (n === last ? Array.from({ length: n }, (_, child) => child) : []),
};

const CONTENDERS = {
  depset: { merge: (items, transitive) => depset(items, { transitive }), flatten: (set) => set.toArray() },
  Set: {
    merge(items, children) {
      const union = new Set(items);
      for (const child of children) for (const item of child) union.add(item);
      return union;
    },
    flatten: (set) => [...set],
  },
  "immutable.Set": {
    merge: (items, [first = ImmutableSet(), ...rest]) =>
      first.withMutations((union) => {
        for (const part of [...rest, items]) for (const item of part) union.add(item);
      }),
    flatten: (set) => set.toArray(),
  },
};

/** Unions that copy take quadratic time on these, so they are left out at the larger size. */
const QUADRATIC = { chain: ["Set"], "diamond lattice": ["Set", "immutable.Set"], "wide fan-in": [] };

async function compare(shape, elements) {
  const last = elements / PER_NODE;
  const nodes = Array.from({ length: last + 1 }, (_, n) => ({
    items: n === last ? [] : Array.from({ length: PER_NODE }, (_, index) => n * PER_NODE + index),
    children: SHAPES[shape](n, last),
  }));
  const bench = new Bench({ time: 200, iterations: 3, warmupTime: 0, warmupIterations: 1, throws: true });
  for (const [name, { merge, flatten }] of Object.entries(CONTENDERS)) {
    if (elements > 10_000 && QUADRATIC[shape].includes(name)) continue;
    bench.add(name, () => {
      const sets = [];
      for (const { items, children } of nodes)
        sets.push(
          merge(
            items,
            children.map((child) => sets[child]),
          ),
        );
      strictEqual(flatten(sets[last]).length, elements);
    });
  }
  const [ours, ...peers] = (await bench.run()).map(({ name, result }) => ({ name, time: result.latency.p50 }));
  const row = { name: `Depset: ${shape}, ${elements.toLocaleString("en")} elements`, ours: ours.time, unit: "ms" };
  return peers.length === 0 ? [row] : peers.map(({ name, time }) => ({ ...row, peer: time, peerName: name }));
}

export async function run() {
  const rows = [];
  for (const shape of Object.keys(SHAPES))
    for (const elements of [10_000, 1_000_000]) rows.push(...(await compare(shape, elements)));
  return rows;
}
