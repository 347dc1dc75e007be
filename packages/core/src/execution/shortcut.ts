import type { Action } from "../analysis/action.ts";
import { depset } from "../depset/depset.ts";
import { claimOf } from "./claim.ts";
import type { Shortcut } from "./scheduler.ts";
import type { Services } from "./services.ts";
import { taskOf } from "./task.ts";

/** An action that listed its unused inputs last time is up to date if the others are, whatever becomes of those. */
export function shortcutOf(services: Services, action: Action): Shortcut | undefined {
  if (action.type !== "spawn" || !action.unusedInputsList || action.depfile) return undefined;
  const { host, files, freshness, reporter, signal } = services;
  const record = host.records.actions.get(action.outputs[0]?.path as string);
  if (!record?.read) return undefined;
  const read = new Set(record.read);
  return {
    needs: depset(action.inputs.toArray().filter(({ path }) => read.has(path))),
    take() {
      try {
        if (signal.aborted || !freshness.confirm(claimOf(services, taskOf(action, files.expand)))) return false;
      } catch {
        // The long way meets the same fault and reports it, unless it was only a directory not yet built.
        return false;
      }
      reporter.upToDate();
      return true;
    },
  };
}
