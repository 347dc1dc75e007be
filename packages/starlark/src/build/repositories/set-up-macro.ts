import type { Label } from "@buildgraph/core";
import { hostFunction, type Names, type Value } from "../../index.ts";
import { plain } from "../arguments.ts";
import { unsupported } from "../values/unsupported.ts";
import { Declarations, snapshot } from "./declarations.ts";
import { WorkspaceScope } from "./workspace-functions.ts";

/** Whether a file's name is of the kind that rule sets give to the files that set them up. */
export function isSetUpFile({ packageName, name }: Label): boolean {
  return /repositor|\bdeps\b|_deps|dependencies|set_?up|extensions|configure|workspace/.test(`${packageName}/${name}`);
}

/**
 * A stand-in's names, with a macro that only notes its call for any that it lacks. A stand-in needs no setting up, and a
 * repository that the real macro would have declared is missed only if something uses it.
 */
export function withSetUpMacros(label: Label, known: ReadonlyMap<string, Value> = new Map()): Names {
  const macro = (name: string): Value =>
    hostFunction(name, "*args, **kwargs", (thread, _, named) => {
      if (!Declarations.of(thread)) return unsupported(`${name} of ${label}`);
      if (thread.context instanceof WorkspaceScope) {
        const entries = Array.from(named as Map<string, Value>, ([key, value]) => [
          key,
          snapshot(plain(thread, value)),
        ]);
        const call = { name, given: Object.fromEntries(entries), location: thread.location() };
        thread.context.setUpCalls.push({ ...call, repository: label.repository });
      }
      return null;
    });
  return { get: (name) => (known.has(name) ? known.get(name) : macro(name)), keys: () => known.keys() };
}
