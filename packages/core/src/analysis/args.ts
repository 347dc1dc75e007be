import { Depset } from "../depset/depset.ts";
import { NONE } from "../depset/lists.ts";
import { BuildError } from "../diagnostic/diagnostic.ts";
import { Artifact } from "./artifact.ts";

/** The files in a built directory, sorted. Before the build there is only the directory itself to return. */
export type DirectoryExpander = (directory: Artifact) => readonly Artifact[];

/** How `Args` are written to a parameter file. */
export type ParamFileFormat = "shell" | "multiline" | "flag_per_line";

/** What `addAll` and `addJoined` share. The steps apply in the order listed. */
export interface VectorOptions<T> {
  /** An argument to put first. */
  readonly name?: string | undefined;
  /** Whether a built directory stands for its files. By default it does. */
  readonly expandDirectories?: boolean | undefined;
  /** Turns an item into none, one or several strings. It runs when the action does, so it must be pure. */
  readonly mapEach?:
    | ((item: T, expand: DirectoryExpander) => string | readonly string[] | null | undefined)
    | undefined;
  /** A template with one `%s`. */
  readonly formatEach?: string | undefined;
  readonly uniquify?: boolean | undefined;
  /** Whether to add nothing at all when there are no items. By default, yes. */
  readonly omitIfEmpty?: boolean | undefined;
}

/** The options of `Args.addAll`. */
export interface AddAllOptions<T> extends VectorOptions<T> {
  readonly beforeEach?: string | undefined;
  readonly terminateWith?: string | undefined;
}

/** The options of `Args.addJoined`. */
export interface AddJoinedOptions<T> extends VectorOptions<T> {
  readonly joinWith: string;
  readonly formatJoined?: string | undefined;
}

interface Vector {
  readonly items: readonly unknown[] | Depset<unknown>;
  readonly options: AddAllOptions<unknown> & Partial<AddJoinedOptions<unknown>>;
}

type Group = readonly string[] | Vector;

/** Most command lines have this many groups at most, and `push` would make room for seventeen. */
const FEW_GROUPS = 4;

/** A command line whose depsets are flattened only when its action runs. */
export class Args {
  /** One entry for each call that added something. */
  #groups: readonly Group[] = NONE;
  paramFile: { readonly template: string; readonly always: boolean } | undefined;
  paramFileFormat: ParamFileFormat = "shell";

  /** Adds one argument, after `name` if that is given. A file stands for its path. */
  add(
    value: unknown,
    { name, format }: { readonly name?: string | undefined; readonly format?: string | undefined } = {},
  ): this {
    if (Array.isArray(value) || value instanceof Depset || (value instanceof Artifact && value.kind === "directory")) {
      throw new BuildError(
        "invalid-args",
        "add() takes one value; use add_all() or add_joined() for several, or for a directory",
      );
    }
    const text = applyFormat(format, toArgument(value));
    this.#append(name === undefined ? [text] : [name, text]);
    return this;
  }

  /** Adds an argument for each item. */
  addAll<T>(items: readonly T[] | Depset<T>, options: AddAllOptions<T> = {}): this {
    return this.#addVector(items, options as Vector["options"]);
  }

  /** Adds one argument that joins the items. */
  addJoined<T>(items: readonly T[] | Depset<T>, options: AddJoinedOptions<T>): this {
    return this.#addVector(items, options as Vector["options"]);
  }

  /** Moves the arguments to a file when the command line is too long, or `always`, leaving `template` filled with its path. */
  useParamFile(template: string, { always = false }: { readonly always?: boolean } = {}): this {
    applyFormat(template, "");
    this.paramFile = { template, always };
    return this;
  }

  /** The arguments, in a group for each call that added them. */
  expand(expandDirectory: DirectoryExpander): (readonly string[])[] {
    return this.#groups.map((group) => ("items" in group ? expandVector(group, expandDirectory) : group));
  }

  #append(group: Group): void {
    if (this.#groups.length < FEW_GROUPS) this.#groups = this.#groups.concat([group]);
    else (this.#groups as Group[]).push(group);
  }

  #addVector(items: Vector["items"], options: Vector["options"]): this {
    applyFormat(options.formatEach, "");
    applyFormat(options.formatJoined, "");
    const isEmpty = items instanceof Depset ? items.isEmpty : items.length === 0;
    if (!isEmpty || options.omitIfEmpty === false) {
      this.#append({ items: items instanceof Depset ? items : items.slice(), options });
    }
    return this;
  }
}

function expandVector({ items, options }: Vector, expand: DirectoryExpander): string[] {
  const { name, mapEach, formatEach, beforeEach, joinWith, terminateWith } = options;
  let values = items instanceof Depset ? items.toArray() : items;
  if (options.expandDirectories !== false && values.some(isDirectory)) {
    values = values.flatMap((value): readonly unknown[] => (isDirectory(value) ? expand(value) : [value]));
  }
  let words = mapEach ? values.flatMap((value) => mapEach(value, expand) ?? []) : values.map(toArgument);
  if (formatEach !== undefined) words = words.map((word) => applyFormat(formatEach, word));
  if (options.uniquify) words = [...new Set(words)];
  if (words.length === 0 && options.omitIfEmpty !== false) return [];
  if (joinWith !== undefined) words = [applyFormat(options.formatJoined, words.join(joinWith))];
  if (beforeEach !== undefined) words = words.flatMap((word) => [beforeEach, word]);
  if (name !== undefined) words.unshift(name);
  if (terminateWith !== undefined) words.push(terminateWith);
  return words;
}

function isDirectory(value: unknown): value is Artifact {
  return value instanceof Artifact && value.kind === "directory";
}

function toArgument(value: unknown): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  return value === null ? "None" : String(value);
}

/** Fills a template that has exactly one `%s`, and `%%` for each percent sign. */
export function applyFormat(template: string | undefined, value: string): string {
  if (template === undefined) return value;
  const hole = template.indexOf("%");
  if (template[hole + 1] === "s" && hole >= 0 && !template.includes("%", hole + 1)) {
    return template.slice(0, hole) + value + template.slice(hole + 2);
  }
  let holes = 0;
  const text = template.replace(/%.?/gs, (mark) => {
    if (mark === "%%") return "%";
    holes += mark === "%s" ? 1 : 2;
    return value;
  });
  if (holes !== 1) throw new BuildError("invalid-args", `invalid format '${template}': it needs exactly one %s`);
  return text;
}
