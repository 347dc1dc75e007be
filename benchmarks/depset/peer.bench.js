// Depsets against Bazel's NestedSet, on a lattice in which each node has five artifacts and three children.
import { strictEqual } from "node:assert";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Artifact, depset, Label } from "@buildgraph/core";
import { isInstalled, median, timeProcess } from "../support/processes.js";

const NODES = 100_000;
const ROUNDS = 21;
const JAR = "/usr/share/bazel/A-server.jar";

function measure() {
  const owner = Label.parse("//:owner");
  const items = Array.from({ length: NODES }, (_, node) =>
    [0, 1, 2, 3, 4].map((n) => new Artifact("source", "", String(node * 5 + n), owner)),
  );
  const merges = [];
  const flattens = [];
  let flat = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    const sets = new Array(NODES);
    for (let node = NODES - 1; node >= 0; node--)
      sets[node] = depset(items[node], { transitive: sets.slice(2 * node + 1, 2 * node + 4) });
    const merged = performance.now();
    flat = sets[0].toArray();
    flattens.push(performance.now() - merged);
    merges.push(merged - start);
  }
  return { merges, flattens, checksum: flat.reduce((sum, { path }) => (sum * 31 + Number(path)) % 1000003, 0) };
}

export async function run() {
  const ours = measure();
  const source = fileURLToPath(new URL("NestedSetPeer.java", import.meta.url));
  const java = ["--add-opens", "java.base/java.lang=ALL-UNNAMED", "-cp", JAR, source, String(NODES), String(ROUNDS)];
  const peer = existsSync(JAR) && isInstalled("javac") ? JSON.parse(timeProcess("java", java).stdout) : undefined;
  if (peer) strictEqual(ours.checksum, peer.checksum);
  const rounds = { first: (times) => times[0], median, fastest: (times) => Math.min(...times) };
  return Object.entries({ merges: "merge 100,000 nodes", flattens: "flatten them" }).flatMap(([field, work]) =>
    Object.entries(rounds).map(([round, pick]) => ({
      name: `Depset: ${work}, ${round} round`,
      ours: pick(ours[field]),
      peer: peer && pick(peer[field]),
      peerName: "NestedSet",
      unit: "ms",
    })),
  );
}
