import {
  ActionFactory,
  Artifact,
  BuildError,
  Depset,
  HostFunction,
  type Info,
  Label,
  type Provider,
  providerOf,
} from "@buildgraph/core";
import { isCompilationContext, isLibraryToLink, isLinkerInput, isLinkingContext } from "../shapes.ts";

/** What an argument must be. */
export interface Kind<T> {
  readonly description: string;
  test(value: unknown): value is T;
}

function kind<T>(description: string, test: (value: unknown) => value is T): Kind<T> {
  return { description, test };
}

/** An instance of this provider. */
export function instanceOf<Fields extends object>(provider: Provider<Fields>): Kind<Info<Fields>> {
  return kind(`a ${provider.name}`, (value): value is Info<Fields> => providerOf(value) === (provider as Provider));
}

export const TEXT = kind("a string", (value) => typeof value === "string");
export const BOOL = kind("a bool", (value) => typeof value === "boolean");
export const FILE = kind("a File", (value) => value instanceof Artifact);
export const LABEL = kind("a Label", (value) => value instanceof Label);
export const ACTIONS = kind("ctx.actions", (value) => value instanceof ActionFactory);
export const COMPILATION_CONTEXT = kind("a compilation context", isCompilationContext);
export const LINKING_CONTEXT = kind("a linking context", isLinkingContext);
export const LIBRARY = kind("a library to link", isLibraryToLink);
export const LINKER_INPUT = kind("a linker input", isLinkerInput);

/** The arguments of a call from Starlark, checked as they are read. `None` stands for one left out. */
export class Arguments {
  readonly #function: string;
  readonly #values: Readonly<Record<string, unknown>>;

  constructor(name: string, values: Readonly<Record<string, unknown>>) {
    this.#function = name;
    this.#values = values;
  }

  /** An argument as it was given. */
  raw(name: string): unknown {
    return this.#values[name] ?? undefined;
  }

  required<T>(name: string, expected: Kind<T>): T {
    const value = this.raw(name);
    if (!expected.test(value)) throw this.invalid(name, `must be ${expected.description}`);
    return value;
  }

  optional<T>(name: string, expected: Kind<T>): T | undefined {
    return this.raw(name) === undefined ? undefined : this.required(name, expected);
  }

  /** One of a few words; by default, the first. */
  choice<const T extends string>(name: string, ...words: [T, ...T[]]): T {
    const word = this.optional(name, TEXT) ?? words[0];
    if (!words.includes(word as T))
      throw this.invalid(name, `must be ${words.join(" or ")}: '${word}' is not supported`);
    return word as T;
  }

  /** The items of a list or a depset. */
  list<T>(name: string, expected: Kind<T>): T[] {
    const value = this.raw(name) ?? [];
    const items: unknown = value instanceof Depset ? value.toArray() : value;
    if (Array.isArray(items) && items.every(expected.test)) return [...items];
    throw this.invalid(name, `must be a list or depset, each of whose items is ${expected.description}`);
  }

  /** As `list`, without flattening. The items of Starlark's depsets are all of one type. */
  set<T>(name: string, expected: Kind<T>): Depset<T> {
    const value = this.raw(name);
    if (value instanceof Depset && expected.test(value.sample)) return value;
    return Depset.merge("default", this.list(name, expected), []);
  }

  /** Refuses parameters that would change the result, and that cannot be honoured, if they ask for anything. */
  refuse(...names: string[]): void {
    for (const name of names) {
      const value = this.raw(name);
      const isEmpty =
        value instanceof Depset
          ? value.isEmpty
          : value instanceof Map
            ? value.size === 0
            : Array.isArray(value) && !value[0];
      if (value && !isEmpty) throw new BuildError("unsupported", `${this.#function}(): '${name}' is not supported`);
    }
  }

  invalid(name: string, problem: string): BuildError {
    return new BuildError("invalid-argument", `${this.#function}(): '${name}' ${problem}`);
  }
}

/** A function for Starlark. `parameters` are separated by white space, and an optional one ends in `?`. */
export function define(name: string, parameters: string, body: (args: Arguments) => unknown): HostFunction {
  return new HostFunction(name, parameters.split(/\s+/).filter(Boolean), (values) => body(new Arguments(name, values)));
}
