import { BUILT_IN_CLASSES, STRUCT_TYPE } from "../library/types.ts";
import { UNIVERSE } from "../library/universe.ts";
import type { HostClass, HostType } from "../values/host-type.ts";
import type { Struct, Value } from "../values/value.ts";

/** What a host adds to the language. */
export interface EnvironmentOptions {
  /** The behaviour of the host's classes. */
  readonly classes?: readonly HostClass[];
  /** Gives some plain objects a type of their own, by a symbol they carry, say. Undefined means a plain struct. */
  readonly structType?: (struct: Struct) => HostType<Struct> | undefined;
  /** Recognises an exception of the host as the program's mistake. Any other passes through Starlark untouched. */
  readonly explain?: (error: unknown) => { readonly message: string; readonly hint?: string | undefined } | undefined;
}

/** The types that threads know. It holds no program's state, so any number of threads can share one. */
export class Environment {
  /** The names that every file can use: `len`, `None`, `json`, `struct` and the rest. */
  readonly universe: ReadonlyMap<string, Value> = UNIVERSE;
  readonly explain: EnvironmentOptions["explain"];
  readonly #structType: EnvironmentOptions["structType"];
  readonly #types = new Map<object, HostType>();

  constructor(options: EnvironmentOptions = {}) {
    this.explain = options.explain;
    this.#structType = options.structType;
    for (const { prototype, type } of [...BUILT_IN_CLASSES, ...(options.classes ?? [])])
      this.#types.set(prototype, type);
  }

  /** The behaviour of an object. */
  typeOf(value: object): HostType {
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Object.prototype || prototype === null) {
      return (this.#structType?.(value as Struct) ?? STRUCT_TYPE) as HostType;
    }
    return this.#types.get(prototype) ?? this.#inherit(prototype);
  }

  /** An unregistered class behaves as its nearest registered ancestor, or else is opaque. */
  #inherit(prototype: object): HostType {
    let type: HostType | undefined;
    for (let ancestor = prototype; ancestor && !type; ancestor = Object.getPrototypeOf(ancestor)) {
      type = this.#types.get(ancestor);
    }
    type ??= { name: prototype.constructor?.name || "object" };
    this.#types.set(prototype, type);
    return type;
  }
}
