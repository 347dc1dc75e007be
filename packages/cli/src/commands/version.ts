import { readFileSync } from "node:fs";
import { CommandError, EXIT } from "../exit-code.ts";
import type { Invocation } from "./command.ts";

export async function run({ arguments: words, terminal }: Invocation): Promise<number> {
  const unknown = words.find((word) => !/^--(no)?gnu_format$/.test(word));
  if (unknown !== undefined) throw new CommandError(`Unrecognized argument: ${unknown}`);
  terminal.print(`buildgraph ${version()}\n`);
  return EXIT.success;
}

/** The version of this package. */
export function version(): string {
  return JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;
}
