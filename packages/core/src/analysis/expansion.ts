import { BuildError } from "../diagnostic/diagnostic.ts";
import { compareText, Label, type LabelContext } from "../label/label.ts";
import type { Artifact } from "./artifact.ts";
import { runfilesPath } from "./runfiles.ts";
import { quoteForShell } from "./shell-words.ts";

const LOCATION_CALL = /^(location|execpath|rootpath|rlocationpath)(s?) (.*)$/s;
const MAX_DEPTH = 10;

/** What `$(location ...)` and its kin can name. */
export interface LocationScope extends LabelContext {
  readonly workspaceName: string;
  /** `$(location)` means the path in runfiles, as `$(rootpath)` does, rather than that in the execution root. */
  readonly short: boolean;
  /** `isPlural` says that several files will do. */
  filesOf(label: Label, isPlural: boolean): readonly Artifact[] | undefined;
}

/** Expands the location functions, and leaves every other `$` alone. */
export function expandLocations(text: string, scope: LocationScope): string {
  return text.replace(/\$\(([a-z]+ [^)]*)\)/g, (whole, call: string) => expandLocationCall(call, scope) ?? whole);
}

/** Expands make variables and `$$`, and with a scope, location functions. */
export function expandMakeVariables(
  text: string,
  lookup: (name: string) => string | undefined,
  scope?: LocationScope,
  depth = 0,
): string {
  if (!text.includes("$")) return text;
  if (depth > MAX_DEPTH) throw invalid(`make variables refer to each other without end in '${text}'`);
  return text.replace(
    /\$(?:\(([^)]*)(\)?)|\{([^}]*)\}|(.?))/gs,
    (whole, call?: string, closed?: string, braced?: string, single?: string) => {
      if (single === "$") return "$";
      if (call !== undefined && !closed) throw invalid(`unterminated variable reference '${whole.slice(0, 40)}'`);
      if (braced !== undefined || (single !== undefined && !/[@<^]/.test(single))) {
        throw invalid(`'${whole}' is not a make variable`, "write $$ for a dollar sign that the shell should see");
      }
      const name = (call ?? single) as string;
      const location = scope && expandLocationCall(name, scope);
      if (location !== undefined) return location;
      const value = lookup(name);
      if (value === undefined) {
        throw invalid(
          `$(${name}) is not defined`,
          `set it with --define, or write $$(${name}) to leave it to the shell`,
        );
      }
      // Paths are final; other values may use variables themselves.
      return /^([@<^]|@D|SRCS|OUTS|RULEDIR)$/.test(name) || value === whole
        ? value
        : expandMakeVariables(value, lookup, scope, depth + 1);
    },
  );
}

function expandLocationCall(call: string, scope: LocationScope): string | undefined {
  const [, kind, plural, argument] = LOCATION_CALL.exec(call) ?? [];
  if (argument === undefined) return undefined;
  const label = Label.parse(argument.trim(), scope);
  const files = scope.filesOf(label, plural === "s");
  if (!files) throw invalid(`the label '${label}' in $(${kind}${plural}) is not a declared prerequisite of this rule`);
  if (files.length === 0) throw invalid(`the label '${label}' in $(${kind}${plural}) has no files`);
  if (files.length > 1 && !plural) {
    throw invalid(`the label '${label}' in $(${kind}) expands to ${files.length} files`, `use $(${kind}s ${argument})`);
  }
  const paths = files.map((file) => {
    if (kind === "rlocationpath") return runfilesPath(scope.workspaceName, file.shortPath);
    const path = kind === "rootpath" || (kind === "location" && scope.short) ? file.shortPath : file.path;
    // With a slash, a shell runs the file instead of searching PATH.
    return path.includes("/") ? path : `./${path}`;
  });
  return paths
    .sort(compareText)
    .map((path) => (/[\s'"$`\\;&|<>()*?]/.test(path) ? quoteForShell(path) : path))
    .join(" ");
}

function invalid(message: string, hint?: string): BuildError {
  return new BuildError("invalid-expansion", message, { hint });
}
