import { fail } from "../errors.ts";
import { checkElements, checkStringLength } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import { hostMethod, type Method } from "../values/callable.ts";
import type { Dict } from "../values/dict.ts";
import { clampedIndex, expectBool, expectInt, expectString, wrongType } from "../values/expect.ts";
import { quote } from "../values/repr.ts";
import { iterate, Tuple, type Value } from "../values/value.ts";
import { format } from "./string-format.ts";

const WHITESPACE = " \t\n\r\v\f\x1c\x1d\x1e\x1f\x85";

/** The part of a string between two optional bounds, or undefined if they cross. */
function within(thread: Thread, text: string, start: Value | undefined, end: Value | undefined): string | undefined {
  if (start === undefined && end === undefined) return text;
  const from = clampedIndex(thread, start, text.length, 0);
  const to = clampedIndex(thread, end, text.length, text.length);
  return from <= to ? text.slice(from, to) : undefined;
}

function searching(last: boolean, required: boolean): Method<string> {
  return hostMethod("sub, /, start?, end?", (thread, text: string, sub: Value, start?: Value, end?: Value) => {
    const needle = expectString(thread, sub, "the substring");
    const part = within(thread, text, start, end);
    const index = (last ? part?.lastIndexOf(needle) : part?.indexOf(needle)) ?? -1;
    if (index >= 0) return index + clampedIndex(thread, start, text.length, 0);
    return required ? fail(`substring ${quote(needle)} not found in ${quote(text)}`) : -1;
  });
}

function matchingEnd(matches: (text: string, affix: string) => boolean): Method<string> {
  return hostMethod("sub, /, start?, end?", (thread, text: string, sub: Value, start?: Value, end?: Value) => {
    const part = within(thread, text, start, end) ?? "";
    if (typeof sub === "string") return matches(part, sub);
    if (!(sub instanceof Tuple)) return wrongType(thread, sub, "the prefix or suffix", "string or tuple of strings");
    return sub.items.some((item) => matches(part, expectString(thread, item, "a prefix or suffix")));
  });
}

function stripping(left: boolean, right: boolean): Method<string> {
  return hostMethod("chars?", (thread, text: string, chars?: Value) => {
    const unwanted = expectString(thread, chars ?? WHITESPACE, "the characters to strip");
    let start = 0;
    let end = text.length;
    while (left && start < end && unwanted.includes(text.charAt(start))) start++;
    while (right && start < end && unwanted.includes(text.charAt(end - 1))) end--;
    return text.slice(start, end);
  });
}

function separator(thread: Thread, value: Value): string {
  return expectString(thread, value, "the separator") || fail("empty separator");
}

function partitioning(last: boolean): Method<string> {
  return hostMethod("sep, /", (thread, text: string, sep: Value) => {
    const needle = separator(thread, sep);
    const at = last ? text.lastIndexOf(needle) : text.indexOf(needle);
    if (at < 0) return new Tuple(last ? ["", "", text] : [text, "", ""]);
    return new Tuple([text.slice(0, at), needle, text.slice(at + needle.length)]);
  });
}

const reverse = (text: string): string => text.split("").reverse().join("");

/** Splits from the left at most `limit` times, at runs of whitespace if there is no separator. */
function split(text: string, sep: string | undefined, limit: number): string[] {
  if (sep !== undefined) {
    const parts: string[] = [];
    let done = 0;
    for (let at = text.indexOf(sep); at >= 0 && parts.length !== limit; at = text.indexOf(sep, done)) {
      checkElements(parts.push(text.slice(done, at)));
      done = at + sep.length;
    }
    parts.push(text.slice(done));
    return parts;
  }
  const words: string[] = [];
  for (const { 0: word, index } of text.matchAll(/\S+/g)) {
    if (words.length === limit) return [...words, text.slice(index)];
    words.push(word);
  }
  return words;
}

function splitting(fromRight: boolean): Method<string> {
  return hostMethod("sep?, maxsplit?", (thread, text: string, sep: Value = null, maxsplit?: Value) => {
    const needle = sep === null ? undefined : separator(thread, sep);
    const limit = expectInt(thread, maxsplit ?? -1, "maxsplit");
    const parts = fromRight
      ? split(reverse(text), needle && reverse(needle), limit)
          .map(reverse)
          .reverse()
      : split(text, needle, limit);
    thread.allocate(parts.length);
    return thread.list(parts);
  });
}

function replace(thread: Thread, text: string, old: Value, replacement: Value, count?: Value): string {
  const from = expectString(thread, old, "the text to replace");
  const to = expectString(thread, replacement, "the replacement");
  const limit = expectInt(thread, count ?? -1, "the count");
  let result = "";
  let done = 0;
  for (let made = 0, at = text.indexOf(from); at >= 0 && made !== limit; made++) {
    result += text.slice(done, at) + to;
    done = at + from.length;
    at = from !== "" ? text.indexOf(from, done) : at < text.length ? at + 1 : -1;
  }
  checkStringLength(result.length);
  return result + text.slice(done);
}

function join(thread: Thread, sep: string, elements: Value): string {
  const items = iterate(thread, elements);
  let result = "";
  for (let i = 0; i < items.length; i++) {
    const item = expectString(thread, items[i], "an element of join()");
    result = i === 0 ? item : result + sep + item;
  }
  checkStringLength(result.length);
  // Concatenation is the quicker way to a short result, but would keep a long one in pieces.
  return items.length > 32 ? items.join(sep) : result;
}

function count(thread: Thread, text: string, sub: Value, start?: Value, end?: Value): number {
  const needle = expectString(thread, sub, "the substring");
  const part = within(thread, text, start, end);
  if (part === undefined) return 0;
  if (needle === "") return part.length + 1;
  let found = 0;
  for (let at = part.indexOf(needle); at >= 0; at = part.indexOf(needle, at + needle.length)) found++;
  return found;
}

const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1).toLowerCase();
const title = (text: string): string => text.replace(/\p{L}+/gu, capitalize);
const isCased = (text: string): boolean => text.toLowerCase() !== text.toUpperCase();
const plain = (body: (text: string) => Value): Method<string> => hostMethod("", (_thread, text: string) => body(text));

export const STRING_METHODS: Readonly<Record<string, Method<string>>> = {
  capitalize: plain(capitalize),
  count: hostMethod("sub, /, start?, end?", count),
  elems: hostMethod("", (thread, text: string) => {
    thread.allocate(text.length);
    return text.split("");
  }),
  endswith: matchingEnd((text, suffix) => text.endsWith(suffix)),
  find: searching(false, false),
  format: hostMethod("*args, **named?", (thread, text: string, args: Tuple, named?: Dict) =>
    format(thread, text, args.items, named),
  ),
  index: searching(false, true),
  isalnum: plain((text) => /^[\p{L}\p{Nd}]+$/u.test(text)),
  isalpha: plain((text) => /^\p{L}+$/u.test(text)),
  isdigit: plain((text) => /^\p{Nd}+$/u.test(text)),
  islower: plain((text) => isCased(text) && text === text.toLowerCase()),
  isspace: plain((text) => /^\s+$/.test(text)),
  istitle: plain((text) => isCased(text) && text === title(text)),
  isupper: plain((text) => isCased(text) && text === text.toUpperCase()),
  join: hostMethod("elements, /", join),
  lower: hostMethod("", (_thread, text: string) => text.toLowerCase()),
  lstrip: stripping(true, false),
  partition: partitioning(false),
  removeprefix: hostMethod("prefix, /", (thread, text: string, value: Value) => {
    const prefix = expectString(thread, value, "the prefix");
    return text.startsWith(prefix) ? text.slice(prefix.length) : text;
  }),
  removesuffix: hostMethod("suffix, /", (thread, text: string, value: Value) => {
    const suffix = expectString(thread, value, "the suffix");
    return text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text;
  }),
  replace: hostMethod("old, new, /, count?", replace),
  rfind: searching(true, false),
  rindex: searching(true, true),
  rpartition: partitioning(true),
  rsplit: splitting(true),
  rstrip: stripping(false, true),
  split: splitting(false),
  splitlines: hostMethod("keepends?", (thread, text: string, keepends: Value = false) => {
    const lines: string[] = text.match(/[^\r\n]*(?:\r\n|\r|\n)|[^\r\n]+/g) ?? [];
    return thread.list(
      expectBool(thread, keepends, "keepends") ? [...lines] : lines.map((line) => line.replace(/[\r\n]+$/, "")),
    );
  }),
  startswith: matchingEnd((text, prefix) => text.startsWith(prefix)),
  strip: stripping(true, true),
  title: plain(title),
  upper: hostMethod("", (_thread, text: string) => text.toUpperCase()),
};
