import { fail } from "../errors.ts";
import { checkStringLength } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { hostMethod } from "../values/callable.ts";
import { elementIndex, expectInt, wrongType } from "../values/expect.ts";
import type { HostType } from "../values/host-type.ts";
import { pick } from "../values/range.ts";
import { escapeCharacter } from "../values/repr.ts";
import { elementsOf, type Value } from "../values/value.ts";

/** One character per byte, so that strings can do the searching and comparing. */
const asLatin1 = (bytes: Uint8Array): string => Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");

function expectByte(thread: Thread, value: Value): number {
  const byte = expectInt(thread, value, "a byte");
  return byte >= 0 && byte <= 255 ? byte : fail(`${byte} is out of range for a byte`);
}

/** What `bytes(value)` gives. */
export function toBytes(thread: Thread, value: Value): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (typeof value === "string") return new TextEncoder().encode(value);
  const items = elementsOf(thread, value) ?? wrongType(thread, value, "bytes()", "string, bytes or iterable of int");
  return Uint8Array.from(items, (item) => expectByte(thread, item));
}

export const BYTES_TYPE: HostType<Uint8Array> = {
  name: "bytes",
  length: (bytes) => bytes.length,
  index: (bytes, key, thread) => bytes[elementIndex(thread, key, bytes.length)],
  slice: (bytes, start, stop, step) => Uint8Array.from(pick(bytes, start, stop, step)),
  contains: (bytes, item, thread) =>
    item instanceof Uint8Array ? asLatin1(bytes).includes(asLatin1(item)) : bytes.includes(expectByte(thread, item)),
  repr: (bytes) => `b"${asLatin1(bytes).replace(/["\\]|[^ -~]/g, escapeCharacter)}"`,
  str: (bytes) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes),
  equals: (a, b) => a.length === b.length && a.every((byte, i) => byte === b[i]),
  hash: (bytes, key) => `b${key(asLatin1(bytes))}`,
  compare(a, b) {
    const index = a.findIndex((byte, i) => byte !== b[i]);
    return index < 0 ? a.length - b.length : (a[index] as number) - (b[index] ?? -1);
  },
  binary(operator, a, b) {
    if (operator !== "+" || !(a instanceof Uint8Array && b instanceof Uint8Array)) return undefined;
    checkStringLength(a.length + b.length);
    const joined = new Uint8Array(a.length + b.length);
    joined.set(a);
    joined.set(b, a.length);
    return joined;
  },
  methods: { elems: hostMethod("", (_thread, bytes: Uint8Array) => Array.from(bytes)) },
};
