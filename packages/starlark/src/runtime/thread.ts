import { fail, type Location, type StackFrame, StarlarkError } from "../errors.ts";
import { checkElements, LIMITS } from "../limits.ts";
import type { Program } from "../syntax/tree.ts";
import type { Definition } from "../values/callable.ts";
import { OWNER, type Owned, typeName, type Value } from "../values/value.ts";
import { call } from "./calls.ts";
import { Environment } from "./environment.ts";
import type { Module } from "./module.ts";
import { type ExecuteOptions, execute } from "./top-level.ts";

const POLL_INTERVAL = 1 << 16;

/** How a thread is set up. */
export interface ThreadOptions {
  /** The host's types. Share one between threads. */
  readonly environment?: Environment;
  /** How many calls and loop iterations the thread may make in all. There is no limit by default. */
  readonly maxSteps?: number;
  /** Called every so many steps of a long computation. It can throw to end it, as when memory runs short. */
  readonly poll?: () => void;
  /** Receives what `print` writes. Without it, the text is dropped. */
  readonly print?: (text: string, thread: Thread) => void;
  /** State for the host's functions to find, such as the package being declared. */
  readonly context?: unknown;
}

/** A call in progress. Generated code stores to `at` before each operation that can fail. */
export interface Frame {
  definition: Definition;
  at: number;
  /** How many loops were running when the call began. */
  loops: number;
}

/**
 * Runs Starlark, synchronously. Lists, dicts and sets can be changed only by the thread that made them, and only
 * until it freezes them.
 */
export class Thread {
  readonly environment: Environment;
  readonly context: unknown;
  readonly print: ThreadOptions["print"];
  /** The mark on the values that this thread may change. */
  owner = Symbol();
  private readonly maxSteps: number;
  private readonly poll: ThreadOptions["poll"];
  private stepsTaken = 0;
  private nextCheck = 0;
  // Nothing unwinds these on an error: `guard` finds them as they were at the throw, and resets them.
  private readonly frames: Frame[] = [];
  private depth = 0;
  private readonly iterating: Value[] = [];
  private loops = 0;

  constructor(options: ThreadOptions = {}) {
    this.environment = options.environment ?? new Environment();
    this.context = options.context;
    this.print = options.print;
    this.maxSteps = options.maxSteps ?? Number.POSITIVE_INFINITY;
    this.poll = options.poll;
    this.nextCheck = Math.min(this.maxSteps, POLL_INTERVAL);
  }

  /** Runs a file, then freezes everything it made. Throws a {@link StarlarkError} for a mistake in it. */
  execute(program: Program, options: ExecuteOptions = {}): Module {
    const module = this.guard(() => execute(this, program, options));
    this.freeze();
    return module;
  }

  /** Calls a function, or any callable value. Throws a {@link StarlarkError} for a mistake in it. */
  call(callee: Value, args: readonly Value[] = [], named?: ReadonlyMap<string, Value>): Value {
    return this.guard(() =>
      call(this, callee, named ? [...args, ...named.values()] : args, [...(named?.keys() ?? [])]),
    );
  }

  /** Makes every value that this thread has created so far immutable. */
  freeze(): void {
    this.owner = Symbol();
  }

  /** Adopts a new array as a list that this thread may change. */
  list<T extends Value>(items: T[]): T[] {
    (items as Owned)[OWNER] = this.owner;
    return items;
  }

  /** The calls and loop iterations made so far. */
  get steps(): number {
    return this.stepsTaken;
  }

  /** How many Starlark calls are in progress, a file's top level included. */
  get callDepth(): number {
    return this.depth;
  }

  /** The Starlark calls in progress, outermost first. */
  callStack(): StackFrame[] {
    return this.frames
      .slice(0, this.depth)
      .map(({ definition, at }) => definition.module.source.frame(definition.name, at));
  }

  /** The place that one call has reached: counted from the outermost, or from the innermost if negative. */
  location(index = -1): Location | undefined {
    const frame = this.frameAt(index);
    return frame?.definition.module.source.locate(frame.at);
  }

  /** The function and module of one call, counted as for {@link location}. */
  caller(index = -1): Pick<Definition, "name" | "module"> | undefined {
    return this.frameAt(index)?.definition;
  }

  /** Counts work against the step budget. A host function that loops for long should call it. */
  step(count = 1): void {
    this.stepsTaken += count;
    if (this.stepsTaken > this.nextCheck) this.checkBudget();
  }

  /** Refuses a collection past the size limit, and charges the step budget for one within it. */
  allocate(elements: number): void {
    checkElements(elements);
    this.step(elements >> 4);
  }

  /** Fails unless this thread may change a list, dict or set now. */
  checkMutable(value: object): void {
    if ((value as Owned)[OWNER] !== this.owner) fail(`trying to mutate a frozen ${typeName(this, value)} value`);
    for (let i = 0; i < this.loops; i++) {
      if (this.iterating[i] === value) {
        fail(`${typeName(this, value)} value is temporarily immutable due to active for-loop iteration`);
      }
    }
  }

  /** Begins a call. For generated code, as are the three methods after it. */
  enter(definition: Definition): Frame {
    const { frames, depth } = this;
    if (!definition.reentrant) {
      for (let i = 0; i < depth; i++) {
        if ((frames[i] as Frame).definition === definition) fail(`function '${definition.name}' called recursively`);
      }
    }
    this.step();
    const frame = depth < frames.length ? (frames[depth] as Frame) : this.addFrame(definition);
    frame.definition = definition;
    frame.at = definition.start;
    frame.loops = this.loops;
    this.depth = depth + 1;
    return frame;
  }

  /** Ends a call, and any loop that it returns from. */
  leave(frame: Frame, result: Value): Value {
    this.depth--;
    this.loops = frame.loops;
    return result;
  }

  /** Locks a value against change while a loop runs over it. */
  beginLoop(value: Value): void {
    this.iterating[this.loops++] = value;
  }

  /** Unlocks the value of the innermost loop. */
  endLoop(): void {
    this.loops--;
  }

  private frameAt(index: number): Frame | undefined {
    return index < this.depth ? this.frames[index < 0 ? this.depth + index : index] : undefined;
  }

  private addFrame(definition: Definition): Frame {
    if (this.depth >= LIMITS.callDepth) {
      throw new StarlarkError(`calls are nested too deeply: the limit is ${LIMITS.callDepth}`, { kind: "limit" });
    }
    const frame = { definition, at: 0, loops: 0 };
    this.frames.push(frame);
    return frame;
  }

  private checkBudget(): void {
    if (this.stepsTaken > this.maxSteps) {
      throw new StarlarkError(`too many steps: the computation is past its limit of ${this.maxSteps}`, {
        kind: "limit",
      });
    }
    this.nextCheck = Math.min(this.maxSteps, this.stepsTaken + POLL_INTERVAL);
    this.poll?.();
  }

  private guard<T>(run: () => T): T {
    const { depth, loops } = this;
    try {
      return run();
    } catch (error) {
      throw this.locate(error);
    } finally {
      this.depth = depth;
      this.loops = loops;
    }
  }

  private locate(error: unknown): unknown {
    const callStack = this.callStack();
    if (error instanceof StarlarkError) {
      if (error.callStack.length > 0) return error;
      return new StarlarkError(error.message, { kind: error.kind, hint: error.hint, cause: error.cause, callStack });
    }
    // The engine's own limits on stack and size lie behind ours, for whatever those do not foresee.
    if (error instanceof RangeError && /call stack|length|size|too big/i.test(error.message)) {
      const message = /call stack/.test(error.message) ? "nested too deeply" : "excessive size: the value is too large";
      return new StarlarkError(message, { kind: "limit", callStack });
    }
    const explained = this.environment.explain?.(error);
    return explained ? new StarlarkError(explained.message, { hint: explained.hint, cause: error, callStack }) : error;
  }
}
