import { checkStringLength, checkValueDepth } from "../limits.ts";
import type { Thread } from "../runtime/thread.ts";
import type { Value } from "./value.ts";

const ESCAPES: Readonly<Record<string, string>> = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** The escape sequence for a character or byte that a literal cannot hold as it is. */
export function escapeCharacter(character: string): string {
  return ESCAPES[character] ?? `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
}

/** A string as a Starlark literal. */
export function quote(text: string): string {
  return `"${text.replace(/["\\]|[^ -~\u0080-\uffff]/g, escapeCharacter)}"`;
}

/** What `str(value)` gives. */
export function str(thread: Thread, value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return `${value}`;
  if (typeof value !== "object" || value === null) return primitiveRepr(value);
  return thread.environment.typeOf(value).str?.(value, thread) ?? repr(thread, value);
}

/** What `print(value)` writes. */
export function display(thread: Thread, value: Value): string {
  const text =
    typeof value === "object" && value !== null ? thread.environment.typeOf(value).display?.(value) : undefined;
  return text ?? str(thread, value);
}

/** What `repr(value)` gives. A list or dict inside itself is shown as `[...]` or `{...}`. */
export function repr(thread: Thread, value: Value): string {
  const open: object[] = [];
  let written = 0;
  const show = (part: Value): string => {
    if (typeof part !== "object" || part === null) {
      const text = primitiveRepr(part);
      written += text.length;
      checkStringLength(written);
      return text;
    }
    if (open.includes(part)) return Array.isArray(part) ? "[...]" : part instanceof Map ? "{...}" : "...";
    checkValueDepth(open.length, "print");
    thread.step();
    const type = thread.environment.typeOf(part);
    open.push(part);
    const text = type.repr?.(part, show, thread) ?? `<${type.name}>`;
    open.pop();
    return text;
  };
  return show(value);
}

function primitiveRepr(value: Value | undefined): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "function") return "<function>";
  return value === null || value === undefined ? "None" : String(value);
}

/** A float in its shortest exact form, always with a point or an exponent. */
export function formatFloat(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "+inf" : "-inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e17 || size < 1e-4) return padExponent(value.toExponential());
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** Gives an exponent the two digits that C's printf does. */
export function padExponent(text: string): string {
  return text.replace(/e([+-])(\d)$/, "e$10$2");
}
