import type { Expression, Location, Program } from "../../index.ts";

/** Gives the `name` argument of the call at a place in a BUILD file. */
export type GeneratorNames = (call: Location) => string | undefined;

const placeOf = ({ line, column }: Location): string => `${line}:${column}`;

/** Like Bazel, this reads names from the text of the file, so one that is computed is not found. */
export function generatorNames({ statements, source }: Program): GeneratorNames {
  const names = new Map<string, string>();
  const pending: unknown[] = [statements];
  while (pending.length > 0) {
    const node = pending.pop() as Expression | undefined;
    if (typeof node !== "object") continue;
    for (const part of Object.values(node)) pending.push(part);
    if (node.kind !== "call") continue;
    const given = node.args.find(({ name }) => name === "name")?.value;
    if (given?.kind === "string") names.set(placeOf(source.locate(node.at)), given.value);
  }
  return (call) => names.get(placeOf(call));
}
