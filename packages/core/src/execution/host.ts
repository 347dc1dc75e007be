import type { Diagnostic, Location } from "../diagnostic/diagnostic.ts";
import type { Label } from "../label/label.ts";
import type { FlagValues } from "../loading/flag.ts";
import type { ExecutionEvent } from "./events.ts";
import type { Executor, ExecutorPlugin } from "./executor.ts";
import type { Layout } from "./layout.ts";
import type { Profile } from "./profile.ts";
import type { BuildRecords } from "./record/records.ts";

/** What execution needs from the call that asks for it. */
export interface ExecutionHost {
  readonly layout: Layout;
  readonly flags: FlagValues;
  readonly environment: Readonly<Record<string, string | undefined>>;
  readonly signal: AbortSignal;
  readonly records: BuildRecords;
  readonly profile: Profile;
  readonly executor: Executor | undefined;
  readonly plugins: readonly ExecutorPlugin[];
  /** Whether to say why each action runs. */
  readonly explains: boolean;
  /** Outputs that a remote store turned out to have lost, for which no cache is to be believed. */
  readonly lost: ReadonlySet<string>;
  emit(event: ExecutionEvent): void;
  report(diagnostic: Diagnostic): void;
  /** Where a target is declared. */
  locate(label: Label): Location | undefined;
}
