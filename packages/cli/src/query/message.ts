import type { Pieces } from "./invocation.ts";

/** A protocol buffer message, in the shape of its JSON. */
export type Message = Readonly<Record<string, unknown>>;

/** A message without the fields that JSON leaves out: those that are unset or are empty lists. */
export function message(fields: Message): Message {
  const isSet = ([, value]: [string, unknown]): boolean =>
    Array.isArray(value) ? value.length > 0 : value !== undefined;
  return Object.fromEntries(Object.entries(fields).filter(isSet));
}

/** The values of `--output` that `encodeResults` takes. */
export const MESSAGE_FORMATS: readonly string[] = ["proto", "jsonproto", "streamed_proto", "streamed_jsonproto"];

/** A message as binary, or as JSON. */
export async function encodeMessage(format: string, type: string, value: Message): Promise<Pieces> {
  if (format === "jsonproto") return [`${JSON.stringify(value, undefined, 2)}\n`];
  return [(await import("./schema.ts")).encoderOf(type, "whole")(value)];
}

/** The message that holds a list of results, and their own type. */
export interface Container {
  readonly type: string;
  readonly field: string;
  readonly itemType: string;
}

/** Results in one of `MESSAGE_FORMATS`: inside their container, or streamed one after another. */
export async function encodeResults(format: string, container: Container, items: readonly Message[]): Promise<Pieces> {
  if (format === "streamed_jsonproto") return items.map((item) => `${JSON.stringify(item)}\n`);
  if (format !== "streamed_proto") return encodeMessage(format, container.type, message({ [container.field]: items }));
  return items.map((await import("./schema.ts")).encoderOf(container.itemType, "delimited"));
}
