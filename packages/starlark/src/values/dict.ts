import { fail } from "../errors.ts";
import { checkElements, checkStringLength, checkValueDepth } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { equals } from "./compare.ts";
import { Float, OWNER, type Owned, Tuple, typeName, type Value } from "./value.ts";

/**
 * A dict that Starlark made. It is an ordinary `Map` of the real keys, so a host reads it directly.
 * Keys that are equal by content, such as tuples, are first exchanged for the one the map already holds.
 */
export class Dict extends Map<Value, Value> {
  [OWNER]: symbol | undefined;
  #contentKeys: ContentKeys | undefined;

  /** Makes an empty dict that `thread` may change, or a frozen one. */
  constructor(thread?: Thread) {
    super();
    this[OWNER] = thread?.owner;
  }

  /** The key in this map that equals `key`, or else `key` itself. With `adding`, later equal keys will find it. */
  storedKey(thread: Thread, key: Value, adding: boolean): Value {
    if (typeof key === "number" ? this.#contentKeys === undefined : !hashesByContent(thread, key)) return key;
    if (key instanceof Float && this.has(key.value)) return key.value;
    this.#contentKeys ??= new ContentKeys();
    const { byText } = this.#contentKeys;
    const text = this.#contentKeys.text(thread, key, 0);
    const stored = byText.get(text);
    if (stored !== undefined && this.has(stored)) return stored;
    if (adding && typeof key !== "number") byText.set(text, key);
    return key;
  }

  /** Sets an entry, whether or not the dict is frozen. */
  put(thread: Thread, key: Value, value: Value): this {
    this.set(typeof key === "string" ? key : this.storedKey(thread, key, true), value);
    checkElements(this.size);
    return this;
  }

  /** Sets every entry of another map. */
  putAll(thread: Thread, entries: ReadonlyMap<Value, Value>): this {
    for (const [key, value] of entries) this.put(thread, key, value ?? null);
    return this;
  }
}

/** Whether equal keys can be different JavaScript values. Fails for a value that cannot be a key at all. */
function hashesByContent(thread: Thread, key: Value): boolean {
  if (typeof key !== "object" || key === null) return typeof key === "bigint";
  const type = thread.environment.typeOf(key);
  if (type.equals && !type.hash) fail(`unhashable type: '${typeName(thread, key)}'`);
  return type.hash !== undefined;
}

/** The index of one dict's keys by their content. */
class ContentKeys {
  readonly byText = new Map<string, Value>();
  private readonly identities = new Map<Value, number>();
  private readonly isLenient: boolean;

  /** A list or dict within a key is hashed if it is frozen, as in Bazel's structs, or always if `isLenient`. */
  constructor(isLenient = false) {
    this.isLenient = isLenient;
  }

  text(thread: Thread, key: Value, depth: number): string {
    if (typeof key === "string") return `${key.length}"${key}`;
    if (typeof key !== "object" || key === null) return String(key ?? null);
    const isSettled = this.isLenient || (depth > 0 && (key as Owned)[OWNER] !== thread.owner);
    if (isSettled && (Array.isArray(key) || key instanceof Map)) {
      return `[${this.text(thread, new Tuple([...key]), depth + 1)}`;
    }
    if (!hashesByContent(thread, key)) {
      if (!this.identities.has(key)) this.identities.set(key, this.identities.size);
      return `#${this.identities.get(key)}`;
    }
    checkValueDepth(depth, "hash");
    thread.step();
    const text = thread.environment.typeOf(key).hash?.(key, (part) => this.text(thread, part, depth + 1)) as string;
    checkStringLength(text.length);
    return text;
  }
}

/**
 * For values like `sample`, a function whose results are identical exactly where its arguments are equal.
 * Undefined if equal values are identical already.
 */
export function identifier(thread: Thread, sample: Value): ((value: Value) => string) | undefined {
  if (typeof sample !== "object" || sample === null || !thread.environment.typeOf(sample).hash) return undefined;
  const keys = new ContentKeys(true);
  return (value) => keys.text(thread, value, 0);
}

/** The key of any map that equals `key`, or else `key` itself. */
export function storedKey(thread: Thread, map: ReadonlyMap<Value, Value>, key: Value): Value {
  if (typeof key === "string") return key;
  if (map instanceof Dict) return map.storedKey(thread, key, false);
  if (hashesByContent(thread, key)) for (const other of map.keys()) if (equals(thread, key, other)) return other;
  return key;
}

/** The value under a key, or undefined if there is none. */
export function lookUp(thread: Thread, map: ReadonlyMap<Value, Value>, key: Value): Value | undefined {
  const stored = storedKey(thread, map, key);
  const value = map.get(stored);
  return value === undefined && !(map instanceof Dict) && map.has(stored) ? null : value;
}
