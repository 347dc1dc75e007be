import { CommandError } from "../exit-code.ts";
import { readItems, type Vocabulary } from "./flag-syntax.ts";
import { FlagTable, ON_OFF } from "./flag-table.ts";
import { FlagReader, type FlagUse, mergeUses } from "./flag-uses.ts";
import { flagValue } from "./flag-values.ts";
import { atLine, type RcLine } from "./rc-syntax.ts";
import { SERVER_SETTINGS, SERVER_SWITCHES, STARTUP_FLAGS } from "./startup-flags.ts";

const TABLE = new FlagTable(Object.entries(STARTUP_FLAGS));
const VOCABULARY: Vocabulary = {
  long(name) {
    if (SERVER_SWITCHES.includes(name)) return { name, switches: ON_OFF };
    return SERVER_SETTINGS.includes(name) ? { name, switches: undefined } : TABLE.long(name);
  },
  short: () => undefined,
};

/** The startup options of `.bazelrc` lines, overridden by those of the command line. */
export function startupOptions(words: readonly string[], lines: readonly RcLine[], root?: string): FlagReader {
  const fromFiles = lines
    .filter(({ section }) => section === "startup")
    .flatMap((line) => atLine(line, () => startupUses(line.words, root)));
  return new FlagReader(TABLE.definitions, mergeUses([...fromFiles, ...startupUses(words, root)], TABLE.definitions));
}

function startupUses(words: readonly string[], root: string | undefined): FlagUse[] {
  return [...readItems(words, VOCABULARY)].flatMap((item) => {
    if (item.kind === "argument") throw new CommandError(`Unrecognized startup option: ${item.word}`);
    if (item.kind === "unknown") {
      const { message, hint = "a command's flags go after its name" } = TABLE.unknown(
        item.word,
        item.name,
        "startup option",
      );
      throw new CommandError(message, { hint });
    }
    const definition = TABLE.definitions.get(item.name);
    return definition ? [{ name: item.name, value: flagValue(item.name, definition, item.text, root) }] : [];
  });
}
