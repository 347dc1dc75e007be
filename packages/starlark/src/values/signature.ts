import { fail } from "../errors.ts";
import type { Thread } from "../runtime/thread.ts";
import { spellingHint } from "../spelling.ts";
import { Dict } from "./dict.ts";
import { Tuple, type Value } from "./value.ts";

/** The parameters of a function, and the matching of a call's arguments to them. */
export class Signature {
  /** The named parameters; `*args` and then `**kwargs` are passed after them. */
  private readonly names: string[] = [];
  private readonly required: boolean[] = [];
  private readonly positionalOnly: number = 0;
  private readonly positional: number;
  private readonly rest: boolean = false;
  /** Whether there is a `**kwargs`, and whether it is made even when no keyword goes to it. */
  private readonly keywords: "never" | "always" | "when-given" = "never";
  /** The fewest positional arguments that can be passed on as they are, with no matching. */
  private readonly fewest: number;

  /** Each part is `name`, `name?`, `/`, `*`, `*args` or `**kwargs`, with the meanings Python gives them. */
  constructor(parts: readonly string[]) {
    let positional: number | undefined;
    for (const part of parts) {
      if (part === "/") this.positionalOnly = this.names.length;
      else if (part.startsWith("**")) this.keywords = part.endsWith("?") ? "when-given" : "always";
      else if (part.startsWith("*")) {
        positional = this.names.length;
        this.rest = part !== "*";
      } else {
        this.required.push(!part.endsWith("?"));
        this.names.push(part.endsWith("?") ? part.slice(0, -1) : part);
      }
    }
    this.positional = positional ?? this.names.length;
    this.fewest = this.rest || this.keywords === "always" ? this.positional + 1 : this.required.lastIndexOf(true) + 1;
  }

  /** Whether `count` positional arguments are the parameters already. */
  takesDirectly(count: number): boolean {
    return count >= this.fewest && count <= this.positional;
  }

  /**
   * For each parameter, the index of its argument in such a call, or -1 if it has none.
   * Undefined if the call is mistaken, or needs more than a rearrangement.
   */
  arrange(positional: number, names: readonly string[]): number[] | undefined {
    if (this.rest || this.keywords === "always" || positional > this.positional) return undefined;
    const order = this.names.map((_, slot) => (slot < positional ? slot : -1));
    for (const [index, name] of names.entries()) {
      const slot = this.slotOf(name);
      if (slot < positional) return undefined;
      order[slot] = positional + index;
    }
    return order.some((index, slot) => index < 0 && this.required[slot]) ? undefined : order;
  }

  /** Gives one value per parameter, undefined for an optional one left out. The last arguments go by `names`. */
  bind(thread: Thread, callee: string, args: readonly Value[], names: readonly string[]): (Value | undefined)[] {
    const given = args.length - names.length;
    if (given > this.positional && !this.rest) this.tooMany(callee, given);
    const bound: (Value | undefined)[] = [];
    const taken = Math.min(given, this.positional);
    for (let i = 0; i < this.names.length; i++) bound.push(i < taken ? (args[i] ?? null) : undefined);
    if (this.rest) bound.push(new Tuple(args.slice(taken, given)));
    const hasExtra = this.keywords === "always" || (this.keywords === "when-given" && names.length > 0);
    const extra = hasExtra ? new Dict(thread) : undefined;
    if (extra) bound.push(extra);
    for (let i = 0; i < names.length; i++) {
      const name = names[i] as string;
      const slot = this.slotOf(name);
      if (slot < 0) (extra ?? this.unexpected(callee, name)).set(name, args[given + i] ?? null);
      else if (bound[slot] === undefined) bound[slot] = args[given + i] ?? null;
      else fail(`${callee}() got multiple values for parameter '${name}'`);
    }
    for (let i = taken; i < this.names.length; i++) {
      if (bound[i] === undefined && this.required[i]) this.missing(callee, bound);
    }
    return bound;
  }

  private slotOf(name: string): number {
    for (let slot = this.positionalOnly; slot < this.names.length; slot++) if (this.names[slot] === name) return slot;
    return -1;
  }

  private tooMany(callee: string, given: number): never {
    if (this.positional === 0) fail(`${callee}() does not accept positional arguments, but got ${given}`);
    const plural = this.positional === 1 ? "" : "s";
    return fail(`${callee}() accepts no more than ${this.positional} positional argument${plural} but got ${given}`);
  }

  private unexpected(callee: string, name: string): never {
    if (this.names.includes(name)) fail(`${callee}() got a keyword argument for positional-only parameter '${name}'`);
    return fail(`${callee}() got unexpected keyword argument '${name}'`, spellingHint(name, this.names));
  }

  private missing(callee: string, bound: readonly (Value | undefined)[]): never {
    const absent = this.names.filter((_, i) => bound[i] === undefined && this.required[i]);
    const plural = absent.length === 1 ? "" : "s";
    return fail(`${callee}() missing ${absent.length} required argument${plural}: ${absent.join(", ")}`);
  }
}
