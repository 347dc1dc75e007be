import { homedir } from "node:os";
import { type FlagValue, parseFlag } from "@buildgraph/core";
import { EXIT } from "../exit-code.ts";
import { explained } from "../explained.ts";
import type { CommandFlag } from "./flag-uses.ts";

/** Flags whose values hold paths, in which `~` and `%workspace%` are expanded. */
const PATH_FLAGS = new Set([
  "disk_cache",
  "distdir",
  "output_base",
  "output_user_root",
  "override_module",
  "override_repository",
  "registry",
  "repository_cache",
  "tls_certificate",
  "tls_client_certificate",
  "tls_client_key",
]);

/** What `--x` and `--nox` stand for, if the flag can be written without a value. */
export function switchTexts({ type, choices = [] }: CommandFlag): readonly [on: string, off: string] | undefined {
  if (type === "bool" || (choices.includes("true") && choices.includes("false"))) return ["true", "false"];
  return choices.includes("yes") && choices.includes("no") ? ["yes", "no"] : undefined;
}

/** The truth that a word spells, if it spells one. */
export function truthOf(text: string): boolean | undefined {
  if (/^(true|t|yes|y|1)$/i.test(text)) return true;
  return /^(false|f|no|n|0)$/i.test(text) ? false : undefined;
}

/** Reads a flag's value from the text of a command line. */
export function flagValue(name: string, definition: CommandFlag, given: string, root: string | undefined): FlagValue {
  let text = PATH_FLAGS.has(name) ? expandPath(given, root) : given;
  const truth = truthOf(text);
  if (truth !== undefined) text = switchTexts(definition)?.[truth ? 0 : 1] ?? text;
  text = definition.choices?.find((choice) => choice.toLowerCase() === text.toLowerCase()) ?? text;
  return explained(EXIT.commandLine, () => parseFlag(name, definition, text));
}

function expandPath(text: string, root: string | undefined): string {
  const expanded = text.replace(/(?<=^|=)~(?=\/|$)/, () => homedir());
  return root === undefined ? expanded : expanded.replaceAll("%workspace%", () => root);
}
