import type { Artifact, RuleContext } from "@buildgraph/core";
import { fail, type StarlarkFunction, type Thread, type Value } from "../../index.ts";
import type { ExecGroups } from "../definitions/toolchains.ts";
import type { StarlarkFile } from "../session.ts";

/** The Starlark side of a rule or aspect. */
export interface Implementation {
  readonly file: StarlarkFile;
  readonly callback: StarlarkFunction;
  readonly groups: ExecGroups;
  readonly isAnalysisTest: boolean;
}

/** The context of the thread that runs the implementation of a rule or aspect. */
export class AnalysisScope {
  readonly implementation: Implementation;
  readonly ctx: RuleContext;
  /** `ctx.outputs.executable`, if the implementation has asked for it. */
  defaultExecutable: Artifact | undefined;
  readonly #views = new Map<string, Value>();

  constructor(implementation: Implementation, ctx: RuleContext) {
    this.implementation = implementation;
    this.ctx = ctx;
  }

  /** The scope of a thread that uses a `ctx` or its `actions`, which must be that thread's own. */
  static of(thread: Thread, used: object): AnalysisScope {
    const scope = thread.context;
    if (scope instanceof AnalysisScope && (scope.ctx === used || scope.ctx.actions === used)) return scope;
    return fail("a rule's ctx cannot be used outside its own implementation function");
  }

  /** A part of `ctx` that is made when it is first read. */
  view(name: string, make: () => Value): Value {
    if (!this.#views.has(name)) this.#views.set(name, make());
    return this.#views.get(name) as Value;
  }
}
