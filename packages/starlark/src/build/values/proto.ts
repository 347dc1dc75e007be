import { Float, fail, isStruct, type Struct, type Thread, Tuple, typeName, type Value } from "../../index.ts";
import { checkValueDepth } from "../../limits.ts";
import { formatFloat } from "../../values/repr.ts";
import { anything, builtin, byName } from "../arguments.ts";

/** A struct in the text format of protocol buffers: a list is a repeated field, a dict a map, and None is left out. */
export function encodeText(thread: Thread, message: Value): string {
  if (!isStruct(message))
    fail(`cannot encode a value of type '${typeName(thread, message)}' as a message, only a struct`);
  const lines: string[] = [];
  const writeFields = (struct: Struct, depth: number): void => {
    checkValueDepth(depth, "encode");
    for (const name of Object.keys(struct).sort()) {
      const value = (struct[name] ?? null) as Value;
      if (value === null) continue;
      if (value instanceof Map) for (const [key, item] of value) write(name, { key, value: item }, depth);
      else
        for (const item of value instanceof Tuple ? value.items : Array.isArray(value) ? value : [value])
          write(name, item, depth);
    }
  };
  const write = (name: string, value: Value, depth: number): void => {
    const margin = "  ".repeat(depth);
    thread.step();
    if (!isStruct(value)) {
      lines.push(`${margin}${name}: ${scalar(thread, name, value)}\n`);
      return;
    }
    lines.push(`${margin}${name} {\n`);
    writeFields(value, depth + 1);
    lines.push(`${margin}}\n`);
  };
  writeFields(message, 0);
  return lines.join("");
}

function scalar(thread: Thread, field: string, value: Value): string {
  if (typeof value === "string") return `"${value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  if (value instanceof Float) return formatFloat(value.value).replace("+inf", "inf");
  if (typeof value !== "object") return String(value);
  return fail(`in field '${field}': got ${typeName(thread, value)}, want string, int, float, bool or struct`);
}

export const PROTO_MODULE: Struct = byName(
  builtin("encode_text", "x, /", (args, thread) => encodeText(thread, args.required("x", anything))),
);
