/**
 * Starlark runs synchronously, and a download does not. So an implementation that meets a wait is abandoned, and run
 * again from its start once the wait is over. A journal gives each effect that it repeats its first result, and
 * Starlark is deterministic, so it arrives at the same place.
 */
import { BuildError, type Outcome, type RepositoryContext } from "@buildgraph/core";
import { fail, type Thread, type Value } from "../../../index.ts";
import { runStarlark } from "../../session.ts";
import type { Implementation } from "../definitions.ts";

/** Unwinds an implementation that must wait. */
class Suspension {
  readonly work: Promise<unknown>;

  constructor(work: Promise<unknown>) {
    this.work = work;
  }
}

/** The `ctx` of a repository rule or module extension, and the context of its thread. */
export class FetchScope {
  readonly ctx: RepositoryContext;
  readonly implementation: Implementation;
  readonly #journal: Outcome<unknown>[] = [];
  readonly #background: Promise<unknown>[] = [];
  #position = 0;

  constructor(ctx: RepositoryContext, implementation: Implementation) {
    this.ctx = ctx;
    this.implementation = implementation;
  }

  static of(thread: Thread): FetchScope {
    return thread.context instanceof FetchScope
      ? thread.context
      : fail("this can be used only while a repository is fetched");
  }

  /** The thread is repeating what it has done before. */
  get isReplaying(): boolean {
    return this.#position < this.#journal.length;
  }

  /** Runs the implementation to its end. */
  async run(): Promise<Value> {
    const { file, callee, environ } = this.implementation;
    for (const name of environ) this.ctx.variable(name);
    try {
      for (;;) {
        this.#position = 0;
        this.restart();
        try {
          return runStarlark(file, this, (thread) => thread.call(callee, [this]));
        } catch (error) {
          if (!(error instanceof Suspension)) throw error;
          this.#journal.push(await outcomeOf(error.work));
          this.ctx.graph.signal.throwIfAborted();
        }
      }
    } finally {
      // Nothing may write to the directory once the fetch is over.
      await Promise.all(this.#background);
    }
  }

  /** Does something to the world, or looks at it. The result must be one that Starlark cannot change. */
  once<T>(effect: () => T | Promise<T>): T {
    if (!this.isReplaying) {
      let result: T | Promise<T> | undefined;
      try {
        result = effect();
      } catch (error) {
        throw explained(error);
      }
      if (result instanceof Promise) throw new Suspension(result);
      this.#journal.push({ ok: true, value: result });
    }
    const outcome = this.#journal[this.#position++] as Outcome<T>;
    if (!outcome.ok) throw explained(outcome.error);
    return outcome.value;
  }

  /** Starts an effect, and gives the function that waits for it. */
  start<T>(effect: () => Promise<T>): () => T {
    const { work } = this.once(() => {
      const started = effect();
      this.#background.push(outcomeOf(started));
      return { work: started };
    });
    return () => this.once(() => work);
  }

  /** Forgets whatever the last run did that is not in the journal. */
  protected restart(): void {}
}

function outcomeOf<T>(work: Promise<T>): Promise<Outcome<T>> {
  return work.then(
    (value) => ({ ok: true, value }),
    (error) => ({ ok: false, error }),
  );
}

/** An error of the system is the implementation's to answer for, at the call that caused it. */
function explained(error: unknown): unknown {
  const isSystems =
    error instanceof Error && ("syscall" in error || /^ERR_(FS_|STRING_TOO)/.test(String(Reflect.get(error, "code"))));
  return isSystems ? new BuildError("fetch-failed", error.message) : error;
}
