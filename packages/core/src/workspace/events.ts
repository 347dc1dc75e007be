import type { Diagnostic } from "../diagnostic/diagnostic.ts";
import type { ExecutionEvent } from "../execution/events.ts";
import type { TestEvent } from "../execution/testing/results.ts";
import type { LoadingEvent } from "../loading/setup.ts";

/** What a workspace reports while it works. Each diagnostic of a call's result is also an event, sent as it arises. */
export type WorkspaceEvent =
  LoadingEvent | ExecutionEvent | TestEvent | { readonly type: "diagnostic"; readonly diagnostic: Diagnostic };
