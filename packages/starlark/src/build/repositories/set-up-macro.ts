import type { Label } from "@buildgraph/core";
import { hostFunction, type Names, type Value } from "../../index.ts";
import { unsupported } from "../values/unsupported.ts";
import { Declarations } from "./declarations.ts";

/** Whether a file's name is of the kind that rule sets give to the files that set them up. */
export function isSetUpFile({ packageName, name }: Label): boolean {
  return /repositor|\bdeps\b|_deps|dependencies|set_?up|extensions|configure|workspace/.test(`${packageName}/${name}`);
}

/**
 * A stand-in's names, with a macro that does nothing for any that it lacks. A stand-in needs no setting up, and a
 * repository that the real macro would have declared is missed only if something uses it.
 */
export function withSetUpMacros(label: Label, known: ReadonlyMap<string, Value> = new Map()): Names {
  const macro = (name: string): Value =>
    hostFunction(name, "*args, **kwargs", (thread) =>
      Declarations.of(thread) ? null : unsupported(`${name} of ${label}`),
    );
  return { get: (name) => (known.has(name) ? known.get(name) : macro(name)), keys: () => known.keys() };
}
