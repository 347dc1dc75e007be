import type { Digest } from "../../files/digest.ts";
import type { Reason } from "../events.ts";
import type { Facts, Pairs, SetFacts } from "./facts.ts";

type Lookup = (digest: Digest) => Facts | SetFacts | undefined;

/** Enough of an argument to recognise it. */
const EXCERPT_LENGTH = 120;

/** The differences between an action's facts at its last run and now. There is always at least one. */
export function explainChange(lastKey: Digest, now: Facts, lookUp: Lookup): Reason[] {
  const last = lookUp(lastKey) as Facts | undefined;
  if (!last) return [{ kind: "new", message: "it changed, and the details of its last run are lost" }];
  const lastFiles = new Map(last.paramFiles);
  const reasons = [
    ...compare("input", "the input", inputsOf(last, lookUp), inputsOf(now, lookUp)),
    ...compareWords("the command line", last.argv, now.argv),
    ...now.paramFiles.flatMap(([path, text]) =>
      compareWords(path, lastFiles.get(path)?.split("\n") ?? [], text.split("\n")),
    ),
    ...compare("variable", "the variable", last.env, now.env),
    ...compare("tool", "the host tool", last.tools, now.tools),
    ...compare("output", "the declared output", last.outputs, now.outputs),
    ...compare("setting", "the", last.settings, now.settings),
  ];
  return reasons.length > 0 ? reasons : [{ kind: "input", message: "its inputs are the same, in another order" }];
}

function inputsOf(facts: Facts, lookUp: Lookup): Pairs {
  const digests = new Set(facts.inputs);
  const files = new Map<string, string>();
  for (const digest of digests) {
    const node = lookUp(digest) as SetFacts | undefined;
    // A file that counts by its path alone has no fingerprint, and may be a full input as well.
    for (const [path, fingerprint] of node?.files ?? []) if (!files.get(path)) files.set(path, fingerprint);
    for (const child of node?.inputs ?? []) digests.add(child);
  }
  return [...files, ...facts.read];
}

/** Names what differs, and never gives values: a variable may hold a secret. */
function compare(kind: Reason["kind"], noun: string, lastPairs: Pairs, nowPairs: Pairs): Reason[] {
  const [last, now] = [new Map(lastPairs), new Map(nowPairs)];
  return [...new Set([...now.keys(), ...last.keys()])]
    .filter((subject) => last.get(subject) !== now.get(subject))
    .map((subject) => ({ kind, subject, message: `${noun} ${subject} ${verb(last.get(subject), now.get(subject))}` }));
}

function verb(last: string | undefined, now: string | undefined): string {
  if (last === undefined) return "was added";
  if (now === undefined || now === "missing") return "was removed";
  if (now === `${last} executable`) return "became executable";
  return last === `${now} executable` ? "is no longer executable" : "changed";
}

function compareWords(place: string, last: readonly string[], now: readonly string[]): Reason[] {
  const [removed, added] = differingMiddles(last, now).map((words) => words.join(" ")) as [string, string];
  if (last.length === now.length && removed === added && last.every((word, index) => word === now[index])) return [];
  const [from, to] = excerpts(removed, added).map((text) => JSON.stringify(text));
  const change = removed === "" ? `${to} was added` : added === "" ? `${from} was removed` : `${from} became ${to}`;
  return [{ kind: "argument", subject: place, message: `in ${place}, ${change}` }];
}

/** What is left of two lists without the start and the end that they share. */
function differingMiddles(left: readonly string[], right: readonly string[]): (readonly string[])[] {
  const shortest = Math.min(left.length, right.length);
  let start = 0;
  let end = 0;
  while (start < shortest && left[start] === right[start]) start++;
  while (start + end < shortest && left.at(-1 - end) === right.at(-1 - end)) end++;
  return [left, right].map((words) => words.slice(start, words.length - end));
}

/** Of two long texts, such as scripts, the parts where they begin to differ. */
function excerpts(left: string, right: string): string[] {
  let shared = 0;
  while (shared < left.length && left[shared] === right[shared]) shared++;
  const start = Math.max(left.length, right.length) > EXCERPT_LENGTH ? Math.max(0, shared - EXCERPT_LENGTH / 3) : 0;
  const end = start + EXCERPT_LENGTH;
  return [left, right].map((text) => `${start > 0 ? "…" : ""}${text.slice(start, end)}${text.length > end ? "…" : ""}`);
}
