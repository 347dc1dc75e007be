import { CommandError } from "../exit-code.ts";
import { SHORTHANDS } from "./common-flags.ts";
import { type Item, readItems, type Spelling, type Vocabulary } from "./flag-syntax.ts";
import { type FlagTable, ON_OFF } from "./flag-table.ts";
import type { FlagUse } from "./flag-uses.ts";
import { flagValue, truthOf } from "./flag-values.ts";
import { inertFlag } from "./inert-flags.ts";
import { atLine, commandOf, placeOf, type RcLine } from "./rc-syntax.ts";
import { UNSUPPORTED_FLAGS } from "./unsupported-flags.ts";

/** What the parser needs to know. */
export interface ParserOptions {
  readonly table: FlagTable;
  readonly rcLines: readonly RcLine[];
  /** The sections of `.bazelrc` that apply, most general first, such as `common`, `build`, `test`. */
  readonly sections: readonly string[];
  readonly root: string | undefined;
}

/** A flag that this command lacks, on a line that it shares with others. It is no mistake if another command has it. */
export interface StrayFlag {
  readonly word: string;
  readonly name: string;
  readonly line: RcLine;
}

/** A command's flags and arguments, from `.bazelrc` and the command line together. */
export interface ParsedCommandLine {
  /** Weakest first. A build setting goes by its label, with a list of one value; an unsupported flag keeps its text. */
  readonly uses: readonly FlagUse[];
  readonly arguments: readonly string[];
  readonly warnings: readonly string[];
  readonly strays: readonly StrayFlag[];
  readonly appliedLines: readonly RcLine[];
}

const HOST_CONFIG = { darwin: "macos", win32: "windows" }[process.platform as string] ?? process.platform;

/** Whether a flag's name is the label of a build setting. */
export function isLabel(name: string): boolean {
  return /^(\/\/|@)/.test(name);
}

/** Applies the `.bazelrc` lines and then `words`, with each `--config` expanded where it stands. */
export function parseCommandLine(words: readonly string[], options: ParserOptions): ParsedCommandLine {
  const parser = new Parser(options);
  for (const line of parser.linesOf("")) parser.readLine(line);
  const fromFiles = parser.arguments.splice(0);
  parser.read(words);
  parser.insertPlatformConfig();
  parser.arguments.push(...fromFiles);
  return parser;
}

class Parser implements ParsedCommandLine, Vocabulary {
  readonly uses: FlagUse[] = [];
  readonly arguments: string[] = [];
  readonly warnings: string[] = [];
  readonly strays: StrayFlag[] = [];
  readonly appliedLines: RcLine[] = [];
  readonly #options: ParserOptions;
  readonly #aliases = new Map<string, string>();
  /** The configs being expanded, outermost first. */
  readonly #configs: string[] = [];

  constructor(options: ParserOptions) {
    this.#options = options;
  }

  long(written: string): Spelling | undefined {
    const name = this.#aliases.get(written) ?? written;
    if (isLabel(name) || SHORTHANDS.has(name)) return { name, switches: ON_OFF };
    const defined = this.#options.table.long(name);
    if (defined) return defined;
    const unsupported = UNSUPPORTED_FLAGS.get(name);
    const form = unsupported ? (unsupported.isSwitch ? "switch" : "value") : inertFlag(name);
    return form && { name, switches: form === "switch" ? ON_OFF : undefined };
  }

  short(letter: string): Spelling | undefined {
    return this.#options.table.short(letter);
  }

  linesOf(suffix: string): RcLine[] {
    const { sections, rcLines } = this.#options;
    // `always` and `common` are of one rank, so their lines keep their order in the files.
    const rank = ({ section }: RcLine): string => section.replace(/^always\b/, "common");
    return sections.flatMap((name) => rcLines.filter((line) => rank(line) === name + suffix));
  }

  readLine(line: RcLine): void {
    this.appliedLines.push(line);
    atLine(line, () => this.read(line.words, line));
  }

  read(words: readonly string[], line?: RcLine): void {
    let isAfterStray = false;
    for (const item of readItems(words, this)) {
      if (item.kind === "flag") this.#use(item.name, item.text, line);
      else if (item.kind === "unknown") this.#passOver(item, line);
      else if (!isAfterStray) this.arguments.push(item.word);
      isAfterStray = item.kind === "unknown" && !item.word.includes("=");
    }
  }

  /** The host's config goes where it was turned on, so that later flags override it. */
  insertPlatformConfig(): void {
    const index = this.uses.findLastIndex(({ name }) => name === "enable_platform_specific_config");
    if (!this.uses[index]?.value || this.linesOf(`:${HOST_CONFIG}`).length === 0) return;
    const later = this.uses.splice(index + 1);
    this.#expandConfig(HOST_CONFIG);
    this.uses.push(...later);
  }

  #use(name: string, text: string, line: RcLine | undefined): void {
    const { table, root } = this.#options;
    const definition = table.definitions.get(name);
    if (isLabel(name)) this.uses.push({ name, value: [text] });
    else if (name === "config") this.#expandConfig(text);
    else if (name === "flag_alias") this.#defineAlias(text);
    else if (definition) this.uses.push({ name, value: flagValue(name, definition, text, root) });
    else if (SHORTHANDS.has(name)) this.read(truthOf(text) ? (SHORTHANDS.get(name) ?? []) : [], line);
    else if (UNSUPPORTED_FLAGS.has(name)) this.uses.push({ name, value: text, place: line && placeOf(line) });
  }

  #passOver({ word, name }: Extract<Item, { kind: "unknown" }>, line: RcLine | undefined): void {
    // Bazel has had hundreds of these, and a project's file often names one from a version that it no longer uses.
    if (line && /^(no)?(experimental|incompatible)_/.test(name))
      this.warnings.push(`${placeOf(line)}: --${name} is not known, and has no effect`);
    else if (line && this.#isShared(line)) this.strays.push({ word, name, line });
    else throw this.#options.table.unknown(word, name);
  }

  /** Whether a line is for `common`, or for a command whose lines this one inherits. */
  #isShared(line: RcLine): boolean {
    return this.#options.sections.slice(0, -1).includes(commandOf(line));
  }

  #expandConfig(name: string): void {
    if (this.#configs.includes(name))
      throw new CommandError(`Config expansion has a cycle: ${[...this.#configs, name].join(" -> ")}`);
    const lines = this.linesOf(`:${name}`);
    if (lines.length === 0) {
      const elsewhere = this.#options.rcLines.find(({ section }) => section.endsWith(`:${name}`));
      throw new CommandError(`Config value '${name}' is not defined in any .rc file`, {
        hint: elsewhere && `'${elsewhere.section}' does not apply to this command; 'common:${name}' applies to all`,
      });
    }
    this.#configs.push(name);
    for (const line of lines) this.readLine(line);
    this.#configs.pop();
  }

  #defineAlias(text: string): void {
    const [, name, label] = /^(\w+)=(.+)$/.exec(text) ?? [];
    if (!name || !label || !isLabel(label))
      throw new CommandError(`--flag_alias=${text}: expected NAME=LABEL, where the label is that of a build setting`);
    this.#aliases.set(name, label);
  }
}
