import { commandLineUses, type FlagDefinition, type Flags, spellingHint } from "@buildgraph/core";
import type { WorkspaceEntry } from "../commands/command.ts";
import { ABSENT_COMMANDS, COMMANDS } from "../commands/table.ts";
import { COMMON_FLAGS } from "./common-flags.ts";
import { FlagTable } from "./flag-table.ts";
import { type CommandFlags, FlagReader, mergeUses } from "./flag-uses.ts";
import { isLabel, parseCommandLine, type StrayFlag } from "./parser.ts";
import { readRcFiles } from "./rc-files.ts";
import { atLine, commandOf, placeOf, type RcLine } from "./rc-syntax.ts";
import { startupOptions } from "./startup-options.ts";
import { refuseUnsupported } from "./unsupported-flags.ts";

/** A command line whose command works on a workspace. */
export interface CommandLine {
  readonly name: string;
  readonly entry: WorkspaceEntry;
  readonly startup: readonly string[];
  readonly words: readonly string[];
}

/** All that the command line and the `.bazelrc` files say. */
export interface Settings {
  readonly startup: FlagReader;
  readonly flags: FlagReader;
  /** The flags that are the library's to read. */
  readonly workspaceFlags: Flags;
  readonly arguments: readonly string[];
  readonly warnings: readonly string[];
  readonly appliedLines: readonly RcLine[];
}

/** Reads the `.bazelrc` files and the command line. Throws a `CommandError` for a mistake in either. */
export async function readSettings(
  { name, entry, startup, words }: CommandLine,
  root: string,
  definitions: ReadonlyMap<string, FlagDefinition>,
  commandFlags: CommandFlags = {},
): Promise<Settings> {
  const rcLines = readRcFiles(startupOptions(startup, [], root), root);
  const table = new FlagTable([...Object.entries({ ...COMMON_FLAGS, ...commandFlags }), ...definitions]);
  const sections = ["common", ...(entry.inherits ?? []), name];
  const parsed = parseCommandLine(words, { table, rcLines, sections, root });
  await checkStrays(parsed.strays, table);
  const values = mergeUses(parsed.uses, table.definitions);
  const flags = new FlagReader(table.definitions, values);
  const undefinedUses = parsed.uses.filter((use) => !table.definitions.has(use.name));
  refuseUnsupported(undefinedUses, { command: name, flags });
  const workspaceFlags = Object.entries(values).flatMap(([flag, value]) => {
    if (isLabel(flag)) return [[flag, commandLineUses(value as readonly string[])]];
    return definitions.has(flag) ? [[flag, value]] : [];
  });
  return {
    startup: startupOptions(startup, rcLines, root),
    flags,
    workspaceFlags: Object.fromEntries(workspaceFlags),
    arguments: parsed.arguments,
    warnings: [...rcLines.flatMap(checkSection), ...parsed.warnings],
    appliedLines: parsed.appliedLines,
  };
}

async function checkStrays(strays: readonly StrayFlag[], table: FlagTable): Promise<void> {
  if (strays.length === 0) return;
  const commands = await Promise.all(Object.values(COMMANDS).flatMap((entry) => ("load" in entry ? entry.load() : [])));
  const others = new FlagTable(commands.flatMap(({ flags = {} }) => Object.entries(flags)));
  for (const { word, name, line } of strays) {
    if (others.long(name) ?? others.long(name.replace(/^no/, "")) ?? others.short(name)) continue;
    atLine(line, () => {
      throw table.unknown(word, name);
    });
  }
}

const SECTIONS = ["startup", "common", "always", ...Object.keys(COMMANDS), ...ABSENT_COMMANDS];

function checkSection(line: RcLine): string[] {
  const name = commandOf(line);
  if (SECTIONS.includes(name)) return [];
  const hint = name.startsWith("-")
    ? "start it with a command, or end the line before it with '\\'"
    : spellingHint(name, [...SECTIONS, "import", "try-import"]);
  return [`${placeOf(line)}: '${name}' is not a command, so this line is ignored${hint ? `; ${hint}` : ""}`];
}
