import { readdir, readFile } from "node:fs/promises";
import { resolve } from "node:path";
import type { CoverageData } from "@buildgraph/core";

/** A stretch of source that hpc counts the entries of. */
interface Box {
  readonly first: number;
  /** For a top-level definition, its name. */
  readonly definition: string | undefined;
  readonly isExpression: boolean;
}

/** What GHC recorded of one module: a `.mix` file. */
interface Mix {
  readonly source: string;
  readonly boxes: readonly Box[];
}

/** Turns the `.tix` files that a test's programs wrote into LCOV. */
export async function collectHpc({ directory, executionRoot, metadataFiles }: CoverageData): Promise<string> {
  const names = (await readdir(directory)).filter((name) => name.endsWith(".tix"));
  if (names.length === 0) return "";
  const mixes = new Map<string, Mix>();
  for (const path of metadataFiles.filter((file) => /\/_haskell\/.*\/mix$/.test(file))) {
    const top = resolve(executionRoot, path);
    for (const name of await readdir(top, { recursive: true })) {
      if (name.endsWith(".mix")) mixes.set(...parseMix(name, await readFile(`${top}/${name}`, "utf8")));
    }
  }
  const records: string[] = [];
  for (const name of names) {
    const text = await readFile(`${directory}/${name}`, "utf8");
    for (const [, module, hash, counts = ""] of text.matchAll(/TixModule "([^"]*)" (\d+) \d+ \[([\d,\s]*)\]/g)) {
      const mix = mixes.get(`${module} ${hash}`);
      if (mix) records.push(lcovRecord(mix, counts.split(",").map(Number)));
    }
  }
  return records.join("");
}

/** Returns the module's name and hash, by which a `.tix` file refers to it, and its contents. */
function parseMix(name: string, text: string): [string, Mix] {
  const [, source = "", hash] = /^Mix "((?:[^"\\]|\\.)*)" .*? UTC (\d+)/.exec(text) ?? [];
  const entries = text.matchAll(/\((\d+):\d+-\d+:\d+,(\w+)(?: \["((?:[^"\\]|\\.)*)")?/g);
  const boxes = [...entries].map(([, first, kind, definition = ""]) => ({
    first: Number(first),
    definition: kind === "TopLevelBox" ? unescapeString(definition) : undefined,
    isExpression: kind === "ExpBox",
  }));
  return [`${name.slice(0, -".mix".length)} ${hash}`, { source: unescapeString(source).replace(/^\.\//, ""), boxes }];
}

function unescapeString(shown: string): string {
  return shown.replace(/\\(?:(\d+)|&|(.))/g, (_, code, character = "") =>
    code ? String.fromCodePoint(Number(code)) : character,
  );
}

/** A line counts as often as the most used expression that starts on it. */
function lcovRecord({ source, boxes }: Mix, counts: readonly number[]): string {
  const lines = new Map<number, number>();
  const functions: string[] = [];
  for (const [index, { first, definition, isExpression }] of boxes.entries()) {
    const count = counts[index] ?? 0;
    if (definition) functions.push(`FN:${first},${definition}\nFNDA:${count},${definition}\n`);
    if (isExpression) lines.set(first, Math.max(count, lines.get(first) ?? 0));
  }
  const data = [...lines].map(([line, count]) => `DA:${line},${count}\n`);
  return `SF:${source}\n${functions.join("")}${data.join("")}end_of_record\n`;
}
