import { BuildError, CycleError, defineNode, defineSyncNode, Evaluator } from "@buildgraph/core";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const input = defineSyncNode({ name: "input", compute: () => 0 });
const tick = () => new Promise((resolve) => setTimeout(resolve, 1));

/** A promise that the test settles by hand. */
function gate() {
  let open = () => {};
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}

describe("random edits to random graphs", () => {
  const SIZE = 9;
  const index = fc.nat(SIZE - 1);
  // A node reads `first`; the parity of their sum picks which of two groups it reads next.
  const recipe = fc.record({
    first: fc.array(index, { maxLength: 2 }),
    even: fc.array(index, { maxLength: 3 }),
    odd: fc.array(index, { maxLength: 3 }),
    add: fc.nat(3),
    fails: fc.nat(9).map((n) => n === 0),
  });
  const scenario = fc.tuple(
    fc.array(recipe, { minLength: SIZE, maxLength: SIZE }),
    fc.array(
      fc.tuple(fc.array(fc.tuple(index, recipe), { maxLength: 2 }), fc.array(index, { minLength: 1, maxLength: 3 })),
      { maxLength: 10 },
    ),
  );
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const below = (key, keys) => (key === 0 ? [] : keys.map((other) => other % key));

  /** Evaluation from scratch. Notes what each node read, as the value or "error". */
  function reference(recipes, pick) {
    const reads = new Map();
    const results = new Map();
    const visit = (key) => {
      if (results.has(key)) return results.get(key);
      results.set(key, "error");
      const { first, even, odd, add, fails } = recipes[key];
      const seen = pick(key, first).map(visit);
      if (!seen.includes("error")) seen.push(...pick(key, sum(seen) % 2 ? odd : even).map(visit));
      reads.set(key, seen);
      results.set(key, fails || seen.includes("error") ? "error" : (sum(seen) + add) % 3);
      return results.get(key);
    };
    return { visit, reads };
  }

  function system(recipes, pick) {
    const ran = [];
    const recipeNode = defineSyncNode({ name: "recipe", compute: (key) => recipes[key] });
    const node = defineNode({
      name: "node",
      async compute(key, graph) {
        ran.push(key);
        const { first, even, odd, add, fails } = graph.read(recipeNode, key);
        const head = sum(await graph.getAll(node, pick(key, first)));
        const tail = sum(await graph.getAll(node, pick(key, head % 2 ? odd : even)));
        if (fails) throw new BuildError("test", "fails");
        return (head + tail + add) % 3;
      },
    });
    const evaluator = new Evaluator();
    const edit = (key, changed) => {
      recipes[key] = changed;
      evaluator.invalidate(recipeNode, key);
    };
    const evaluate = async (keys) =>
      (await evaluator.evaluateAll(node, keys, { keepGoing: true })).map((outcome) =>
        outcome.ok ? outcome.value : "error",
      );
    return { ran, edit, evaluate };
  }

  test("give the values of evaluation from scratch, running just the nodes whose inputs changed", async () => {
    const property = fc.asyncProperty(scenario, async ([initial, rounds]) => {
      const recipes = [...initial];
      const { ran, edit, evaluate } = system(recipes, below);
      const lastRun = new Map();
      const history = recipes.map(() => []);
      for (const [edits, keys] of rounds) {
        for (const [key, changed] of edits) edit(key, changed);
        const { visit, reads } = reference(recipes, below);
        expect(await evaluate(keys)).toEqual(keys.map(visit));

        const current = ran.splice(0);
        expect(new Set(current).size).toBe(current.length);
        expect(current.filter((key) => !reads.has(key))).toEqual([]);
        for (const key of [...reads.keys()].sort((a, b) => a - b)) {
          const { first, even, odd } = recipes[key];
          const seen = reads.get(key);
          const head = below(key, first).map(visit);
          const used = [
            ...below(key, first),
            ...(head.includes("error") ? [] : below(key, sum(head) % 2 ? odd : even)),
          ];
          // A dependency has changed if it has had another value since, or has failed afresh.
          const inputs = { recipe: recipes[key], versions: used.map((other) => history[other].length).join() };
          const last = lastRun.get(key);
          expect(current.includes(key), `node ${key} read ${seen}`).toBe(
            last?.recipe !== inputs.recipe || last.versions !== inputs.versions,
          );
          lastRun.set(key, inputs);
          if (current.includes(key) && (visit(key) === "error" || history[key].at(-1) !== visit(key)))
            history[key].push(visit(key));
        }
      }
    });
    await fc.assert(property, { seed: 20261220, numRuns: 400 });
  });

  test("give the values of evaluation from scratch as cycles come and go", async () => {
    const sparse = (key, keys) => keys.flatMap((other) => (other < key || other === key + 2 ? [other] : []));
    const property = fc.asyncProperty(scenario, async ([initial, rounds]) => {
      const recipes = [...initial];
      const { edit, evaluate } = system(recipes, sparse);
      for (const [edits, keys] of rounds) {
        for (const [key, changed] of edits) edit(key, changed);
        expect(await evaluate(keys)).toEqual(keys.map(reference(recipes, sparse).visit));
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 400 });
  });
});

test("a chain of 100,000 nodes is computed, checked and recomputed without a deep stack", async () => {
  const chain = defineNode({
    name: "chain",
    compute: async (n, graph) => (n === 0 ? graph.read(input, "base") : 1 + (await graph.get(chain, n - 1))),
  });
  const evaluator = new Evaluator();
  expect(await evaluator.evaluate(chain, 100_000)).toBe(100_000);
  evaluator.set(input, "base", 5);
  expect(await evaluator.evaluate(chain, 100_000)).toBe(100_005);
});

test("an equal value keeps the old object, and a known value comes back at once", async () => {
  const boxed = defineNode({
    name: "boxed",
    equals: (a, b) => a.odd === b.odd,
    compute: (key, graph) => ({ odd: graph.read(input, key) % 2 }),
  });
  const evaluator = new Evaluator();
  const first = await evaluator.evaluate(boxed, "n");
  evaluator.set(input, "n", 2);
  expect(await evaluator.evaluate(boxed, "n")).toBe(first);
  expect(await evaluator.run((graph) => graph.get(boxed, "n") === first)).toBe(true);
});

test("a cycle is reported with its path", async () => {
  const next = { entry: "a", a: "b", b: "c", c: "a" };
  const ring = defineNode({ name: "ring", describe: String, compute: (key, graph) => graph.get(ring, next[key]) });
  const error = await new Evaluator().evaluate(ring, "entry").catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CycleError);
  expect(error.path.map(({ key }) => key)).toEqual(["a", "b", "c"]);
});

test("a deterministic error is cached, and a transient one is tried again", async () => {
  const runs = { lasting: 0, passing: 0 };
  const failing = defineNode({
    name: "failing",
    compute(key) {
      runs[key]++;
      throw new BuildError("test", key, { transient: key === "passing" });
    },
  });
  const evaluator = new Evaluator();
  for (let round = 0; round < 3; round++)
    await evaluator.evaluateAll(failing, ["lasting", "passing"], { keepGoing: true });
  expect(runs).toEqual({ lasting: 1, passing: 3 });
});

test("without keepGoing, the first failure cancels the rest", async () => {
  let wasCancelled = false;
  const job = defineNode({
    name: "job",
    async compute(key, { signal }) {
      if (key === "bad") {
        await tick();
        throw new BuildError("test", "bad");
      }
      await new Promise((resolve) => signal.addEventListener("abort", resolve));
      wasCancelled = true;
    },
  });
  const evaluator = new Evaluator();
  await expect(evaluator.evaluateAll(job, ["slow", "bad"])).rejects.toThrow("bad");
  await evaluator.idle();
  expect(wasCancelled).toBe(true);
});

test("cancellation caches nothing half done, and spares a request that shares the work", async () => {
  let door = gate();
  const slow = defineNode({
    name: "slow",
    async compute(_, { signal }) {
      await door.opened;
      return signal.aborted ? "half" : "whole";
    },
  });
  const evaluator = new Evaluator();
  const abandon = async (key) => {
    const controller = new AbortController();
    const request = evaluator.evaluate(slow, key, { signal: controller.signal });
    await tick();
    controller.abort();
    await expect(request).rejects.toThrow(/abort/i);
    await tick();
    door.open();
  };
  await abandon("alone");
  expect(await evaluator.evaluate(slow, "alone")).toBe("whole");
  door = gate();
  const other = evaluator.evaluate(slow, "shared");
  await abandon("shared");
  expect(await other).toBe("whole");
});

test("a request sees one version of the inputs, however the others change them", async () => {
  const door = gate();
  const evaluator = new Evaluator();
  const ask = (value) =>
    evaluator.run(async (graph) => [graph.read(input, "x"), await door.opened, graph.read(input, "x")], {
      prepare: () => evaluator.set(input, "x", value),
    });
  const requests = [ask(1), ask(2), ask(3)];
  await tick();
  door.open("-");
  expect((await Promise.all(requests)).map((seen) => seen.join(""))).toEqual(["1-1", "2-2", "3-3"]);
});

test("a disposable node is forgotten once nothing has needed it for a while", async () => {
  const ran = [];
  const leaf = defineNode({ name: "leaf", disposable: true, compute: (key) => ran.push(key) });
  const user = defineNode({ name: "user", compute: (key, graph) => graph.get(leaf, key) });
  const evaluator = new Evaluator();
  const askAll = () =>
    evaluator.run(async (graph) => [
      await graph.get(user, "depended on"),
      await graph.getAll(leaf, ["asked for", "idle"]),
    ]);
  await askAll();
  for (let round = 0; round < 50; round++) await evaluator.evaluate(leaf, "asked for");
  await askAll();
  expect(ran).toEqual(["depended on", "asked for", "idle", "idle"]);
});
