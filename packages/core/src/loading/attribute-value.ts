import { mapList } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { Label, type LabelContext } from "../label/label.ts";
import {
  type AttributeSchema,
  type AttributeType,
  type AttributeValue,
  ComputedDefault,
  type UnresolvedValue,
} from "./attribute-schema.ts";
import { Select, Selector } from "./select.ts";

/** Absent when a rule's own default is read: its labels are then absolute. */
type Context = LabelContext | undefined;
type Convert = (value: unknown, context: Context) => AttributeValue;

const EMPTY_LIST: readonly never[] = Object.freeze([]);
const EMPTY_DICT: ReadonlyMap<never, never> = new Map<never, never>();

/** The value of an attribute that has neither been given nor has a default. */
export function emptyValue(type: AttributeType): AttributeValue {
  if (type.endsWith("_list")) return EMPTY_LIST;
  if (type.endsWith("_dict")) return EMPTY_DICT;
  return type === "bool" ? false : type === "string" ? "" : type === "int" || type === "tristate" ? 0 : null;
}

/** Checks a value against an attribute's type, and returns a copy of it with its labels parsed. */
export function convertValue(type: AttributeType, value: unknown, context?: LabelContext): AttributeValue {
  return CONVERTERS[type](value, context);
}

/** As `convertValue`, for a value that may be a `select`, and with the schema's own limits. */
export function convertAttribute(
  schema: AttributeSchema,
  value: unknown,
  context: LabelContext,
): AttributeValue | Select<AttributeValue> {
  if (!(value instanceof Select)) return convertChecked(schema, value, context);
  if (!schema.configurable) throw invalid("the attribute is not configurable, so it may not use select()");
  const isWhole = value.parts.length === 1;
  if (!isWhole && !/^(string|int)$|_list$|_dict$/.test(schema.type)) {
    throw invalid(`values of type ${schema.type} cannot be joined with select()`);
  }
  // A piece of a concatenation need not be an allowed value by itself.
  const piece = (item: unknown): AttributeValue =>
    convertChecked(isWhole ? schema : { ...schema, values: undefined }, item, context);
  const parts = value.parts.map((part) => {
    if (!(part instanceof Selector)) return piece(part);
    const branches = new Map<Label, AttributeValue>();
    for (const [condition, item] of part.branches) {
      const label = toLabel(condition, context);
      if (branches.has(label)) throw invalid(`the condition '${label}' is duplicated in select()`);
      branches.set(label, item === null || item === undefined ? null : piece(item));
    }
    return new Selector(branches, part.noMatchError);
  });
  return new Select(parts);
}

/** Every label in a value, through all branches of a `select`. Conditions are left out. */
export function labelsIn(value: UnresolvedValue, labels: Label[] = []): Label[] {
  if (typeof value !== "object" || value === null) return labels;
  if (value instanceof Label) labels.push(value);
  else if (value instanceof Select) for (const item of value.values()) labelsIn(item, labels);
  else if (!(value instanceof ComputedDefault)) for (const item of value) labelsIn(item, labels);
  return labels;
}

/** Joins two pieces of a value that is written with `select`. */
export function concatenate(left: AttributeValue, right: AttributeValue): AttributeValue {
  if (Array.isArray(left)) return left.concat(right);
  if (left instanceof Map) return new Map([...left, ...(right as typeof left)]);
  return (left as string) + (right as string);
}

/** Refuses a list that names one target twice. */
export function checkDistinct(labels: readonly Label[]): void {
  if (labels.length < 2 || new Set(labels).size === labels.length) return;
  throw invalid(`the label '${labels.find((label, index) => labels.indexOf(label) !== index)}' is duplicated`);
}

function convertChecked(schema: AttributeSchema, value: unknown, context: LabelContext): AttributeValue {
  const converted = convertValue(schema.type, value, context);
  if (schema.values?.length && !schema.values.includes(converted as string | number)) {
    throw invalid(`'${converted}' is not one of ${schema.values.map((allowed) => `'${allowed}'`).join(", ")}`);
  }
  if (schema.type === "label_list" && schema.dependency) checkDistinct(converted as Label[]);
  return converted;
}

function toText(value: unknown): string {
  return typeof value === "string" ? value : mismatch("a string", value);
}

function toInt(value: unknown): number {
  return typeof value === "number" && value === (value | 0) ? value : mismatch("an int of 32 bits", value);
}

function toLabel(value: unknown, context: Context): Label {
  if (typeof value === "string") return Label.parse(value, context);
  return value instanceof Label ? value : mismatch("a label, as a string", value);
}

function toOutput(value: unknown, context: Context): Label {
  const label = toLabel(value, context);
  if (context && label.packageId !== context.packageId) throw invalid(`the output '${label}' is not in this package`);
  return label;
}

function listOf(noun: string, convert: Convert): Convert {
  return (value, context) => {
    if (!Array.isArray(value)) return mismatch(`a list of ${noun}`, value);
    return value.length === 0 ? EMPTY_LIST : mapList(value, (item) => convert(item, context));
  };
}

function dictOf(convertKey: (key: unknown, context: Context) => string | Label, convert: Convert): Convert {
  return (value, context) => {
    const isRecord = typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
    const entries = value instanceof Map ? [...value] : isRecord ? Object.entries(value) : mismatch("a dict", value);
    const converted = new Map(entries.map(([key, item]) => [convertKey(key, context), convert(item, context)]));
    if (converted.size < entries.length) throw invalid("two keys of the dict are the same label");
    return converted;
  };
}

const CONVERTERS: Readonly<Record<AttributeType, Convert>> = {
  bool: (value) =>
    typeof value === "boolean" || value === 0 || value === 1 ? Boolean(value) : mismatch("a bool", value),
  int: toInt,
  tristate: (value) =>
    typeof value === "boolean" || value === -1 || value === 0 || value === 1
      ? Number(value)
      : mismatch("-1, 0 or 1", value),
  string: toText,
  label: toLabel,
  output: toOutput,
  int_list: listOf("ints", toInt),
  string_list: listOf("strings", toText),
  label_list: listOf("labels", toLabel),
  output_list: listOf("file names", toOutput),
  string_dict: dictOf(toText, toText),
  string_list_dict: dictOf(toText, listOf("strings", toText)),
  label_keyed_string_dict: dictOf(toLabel, toText),
  string_keyed_label_dict: dictOf(toText, toLabel),
};

function mismatch(expected: string, value: unknown): never {
  throw invalid(`expected ${expected}, but got ${describeValue(value)}`);
}

/** Names a value for a message, without looking inside it: it may contain itself. */
export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return "None";
  if (typeof value === "string") return `${JSON.stringify(value.slice(0, 80))} (string)`;
  if (typeof value === "boolean") return `${value ? "True" : "False"} (bool)`;
  if (typeof value === "number" || typeof value === "bigint") return `${value} (int)`;
  if (Array.isArray(value)) return "a list";
  if (value instanceof Map) return "a dict";
  const type = Object.getPrototypeOf(value)?.constructor?.name;
  return type === "Object" || !type ? "a struct" : `a value of type ${type}`;
}

function invalid(message: string): BuildError {
  return new BuildError("invalid-attribute", message);
}
