import type { SpawnAction, WriteAction } from "./action.ts";
import { type Args, applyFormat, type DirectoryExpander } from "./args.ts";
import { quoteForShell } from "./shell-words.ts";

/** Bazel's threshold, in characters, for moving arguments to a parameter file. */
const PARAM_FILE_THRESHOLD = 32_768;

/** An action's arguments, and the files that must exist for them to work. */
export interface CommandLine {
  readonly argv: string[];
  /** Paths are relative to the execution root. */
  readonly paramFiles: readonly { readonly path: string; readonly content: string }[];
}

const UNEXPANDED: DirectoryExpander = (directory) => [directory];

/** Expands an action's command line. Without `expandDirectory`, a built directory stands for itself. */
export function commandLineOf(action: SpawnAction, expandDirectory: DirectoryExpander = UNEXPANDED): CommandLine {
  if (action.argv.every((part) => typeof part === "string")) return { argv: action.argv.slice(), paramFiles: [] };
  const parts = action.argv.map((part) => (typeof part === "string" ? [[part]] : part.expand(expandDirectory)));
  const mayMove = action.argv.some((part) => typeof part !== "string" && part.paramFile);
  const isTooLong = mayMove && parts.flat(2).reduce((sum, word) => sum + word.length + 1, 0) > PARAM_FILE_THRESHOLD;
  const paramFiles: { path: string; content: string }[] = [];
  const argv = parts.flatMap((groups, index) => {
    const args = action.argv[index] as string | Args;
    if (typeof args === "string" || !args.paramFile || !(args.paramFile.always || isTooLong)) return groups.flat();
    const path = `${action.outputs[0]?.path}-${paramFiles.length}.params`;
    paramFiles.push({ path, content: paramFileText(args, groups) });
    const positional = args.paramFileFormat === "flag_per_line" ? groups.filter((group) => !isFlag(group)).flat() : [];
    return [applyFormat(args.paramFile.template, path), ...positional];
  });
  return { argv, paramFiles };
}

/** The text that a write action writes. */
export function contentOf({ content }: WriteAction, expandDirectory: DirectoryExpander = UNEXPANDED): string {
  return typeof content === "string" ? content : paramFileText(content, content.expand(expandDirectory));
}

function paramFileText({ paramFileFormat }: Args, groups: readonly (readonly string[])[]): string {
  const lines =
    paramFileFormat === "flag_per_line"
      ? groups.filter(isFlag).map(([flag, ...values]) => (values.length > 0 ? `${flag}=${values.join(" ")}` : flag))
      : groups.flat().map((word) => (paramFileFormat === "shell" ? quoteForShell(word) : word));
  return lines.map((line) => `${line}\n`).join("");
}

function isFlag(group: readonly string[]): boolean {
  return group[0]?.startsWith("--") ?? false;
}
