import type { Expression, Location, Program } from "../../index.ts";

/** Gives the `name` argument of the call at a place in a BUILD file. */
export type GeneratorNames = (call: Location) => string | undefined;

/** No line is as long as the largest file allowed. */
const placeOf = ({ line, column }: Location): number => line * 2 ** 26 + column;

/** Like Bazel, this reads names from the text of the file, so one that is computed is not found. */
export function generatorNames({ statements, source }: Program): GeneratorNames {
  const names = new Map<number, string | undefined>();
  const note = (node: Expression): void => {
    if (node.kind !== "call") return;
    const given = node.args.find(({ name }) => name === "name")?.value;
    names.set(placeOf(source.locate(node.at)), given?.kind === "string" ? given.value : undefined);
  };
  // Nearly every call is a statement of its own, so the whole tree is seldom searched.
  for (const statement of statements) if (statement.kind === "expression") note(statement.expression);
  const unsearched: unknown[] = [statements];
  return (call) => {
    const place = placeOf(call);
    while (!names.has(place) && unsearched.length > 0) {
      const node = unsearched.pop() as Expression | undefined;
      if (typeof node !== "object") continue;
      for (const part of Object.values(node)) unsearched.push(part);
      note(node);
    }
    return names.get(place);
  };
}
