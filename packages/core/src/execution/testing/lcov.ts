import { compareText } from "../../label/label.ts";

interface SourceCounts {
  /** The first line of each function, by name. */
  readonly functionLines: Map<string, number>;
  readonly calls: Map<string, number>;
  readonly lines: Map<number, number>;
  /** By `line,block,branch`. A branch whose line never ran has no count. */
  readonly branches: Map<string, number | undefined>;
}

/** Merges LCOV texts into one, with a record for each source that is `wanted` and the counts of all added up. */
export function mergeLcov(texts: readonly string[], wanted: (path: string) => boolean = () => true): string {
  const sources = new Map<string, SourceCounts>();
  for (const text of texts) {
    let current: SourceCounts | undefined;
    for (const line of text.split(/\r?\n/)) {
      if (line.startsWith("SF:")) {
        const path = line.slice(3);
        current = sources.get(path) ?? noCounts();
        if (wanted(path)) sources.set(path, current);
      } else if (current) addLine(current, line);
    }
  }
  const sorted = [...sources].sort(([left], [right]) => compareText(left, right));
  return sorted.map(([path, counts]) => formatRecord(path, counts)).join("");
}

function noCounts(): SourceCounts {
  return { functionLines: new Map(), calls: new Map(), lines: new Map(), branches: new Map() };
}

function addLine({ functionLines, calls, lines, branches }: SourceCounts, line: string): void {
  const [, kind, number, rest = ""] = /^(DA|FN|FNDA|BRDA):(\d+),(.*)/.exec(line) ?? [];
  if (kind === "DA") add(lines, Number(number), Number.parseInt(rest, 10));
  else if (kind === "FN") functionLines.set(rest.replace(/^\d+,/, ""), Number(number));
  else if (kind === "FNDA") add(calls, rest, Number(number));
  else if (kind === "BRDA") {
    const comma = rest.lastIndexOf(",");
    const [key, taken] = [`${number},${rest.slice(0, comma)}`, rest.slice(comma + 1)];
    if (taken === "-") branches.set(key, branches.get(key));
    else add(branches, key, Number(taken));
  }
}

function add<Key>(counts: Map<Key, number | undefined>, key: Key, count: number): void {
  counts.set(key, (counts.get(key) ?? 0) + (count || 0));
}

function formatRecord(path: string, { functionLines, calls, lines, branches }: SourceCounts): string {
  const hit = (counts: Map<unknown, number | undefined>): number => [...counts.values()].filter(Boolean).length;
  const functions = [...functionLines].sort(([, left], [, right]) => left - right);
  const sortedBranches = [...branches].sort(
    ([left], [right]) => Number.parseInt(left, 10) - Number.parseInt(right, 10),
  );
  return [
    `SF:${path}`,
    ...functions.map(([name, line]) => `FN:${line},${name}`),
    ...functions.map(([name]) => `FNDA:${calls.get(name) ?? 0},${name}`),
    `FNF:${functions.length}`,
    `FNH:${hit(calls)}`,
    ...sortedBranches.map(([key, taken]) => `BRDA:${key},${taken ?? "-"}`),
    ...(branches.size > 0 ? [`BRF:${branches.size}`, `BRH:${hit(branches)}`] : []),
    ...[...lines].sort(([left], [right]) => left - right).map(([line, count]) => `DA:${line},${count}`),
    `LH:${hit(lines)}`,
    `LF:${lines.size}`,
    "end_of_record\n",
  ].join("\n");
}
