import { BuildError } from "../diagnostic/diagnostic.ts";
import type { FlagValues } from "../loading/flag.ts";
import { regexFilter } from "../loading/regex-filter.ts";

/** Execution requirements and tags, such as `no-sandbox`. */
export type Requirements = Readonly<Record<string, string>>;

/** Gives the requirements that an action runs under, from those that it declares. */
export type RequirementEditor = (mnemonic: string, declared: Requirements) => Requirements;

/** Checks `--modify_execution_info`, and returns what applies it. */
export function requirementEditor(flags: FlagValues): RequirementEditor {
  const uses = flags.list("modify_execution_info");
  const edits = (flags.bool("incompatible_modify_execution_info_additive") ? uses : uses.slice(-1))
    .flatMap((use) => use.split(","))
    .filter(Boolean)
    .map((text) => {
      const [, pattern, sign, tag] = /^(.+)=([+-])(.+)$/.exec(text) ?? [];
      if (!tag)
        throw new BuildError("invalid-flag", `--modify_execution_info=${text}: expected REGEX=+TAG or REGEX=-TAG`);
      return { matches: regexFilter("modify_execution_info", `^(?:${pattern})$`), adds: sign === "+", tag };
    });
  if (edits.length === 0) return (_, declared) => declared;
  return (mnemonic, declared) => {
    const edited = new Map(Object.entries(declared));
    for (const { adds, tag } of edits.filter(({ matches }) => matches(mnemonic))) {
      if (adds) edited.set(tag, "");
      else edited.delete(tag);
    }
    return Object.fromEntries(edited);
  };
}

export function isCacheable(requirements: Requirements): boolean {
  return !("no-cache" in requirements || "local" in requirements);
}
