import { Args, type Artifact, BuildError, type Configuration, type Label, regexFilter } from "@buildgraph/core";
import type { CompilationContext } from "./cc-info.ts";
import type { Language } from "./source-kind.ts";
import { type CcSettings, sanitizerFlags } from "./toolchain/info.ts";

/** A target's own options. */
export interface CompilerOptions {
  readonly copts?: readonly string[] | undefined;
  readonly conlyopts?: readonly string[] | undefined;
  readonly cxxopts?: readonly string[] | undefined;
}

/** The options that come before the target's own. */
export function toolchainFlags(settings: CcSettings, language: Language): string[] {
  const { toolchain, features } = settings;
  const ofLanguage = language === "c++" ? toolchain.cxxFlags : language === "c" ? toolchain.conlyFlags : undefined;
  const flags = features.get("default_compile_flags") === false ? [] : toolchain.compileFlags.concat(ofLanguage ?? []);
  if (features.get("treat_warnings_as_errors")) flags.push("-Werror");
  return features.size === 0 ? flags : flags.concat(sanitizerFlags(settings));
}

const DEFINE = { formatEach: "-D%s" };
const QUOTE = { beforeEach: "-iquote" };
const INCLUDE = { formatEach: "-I%s" };
const SYSTEM = { beforeEach: "-isystem" };

const EXTERNAL = /^(bazel-out\/[^/]+\/bin\/)?external\//;
const QUOTE_OR_SYSTEM = { mapEach: (path: string) => [EXTERNAL.test(path) ? "-isystem" : "-iquote", path] };
const INCLUDE_OR_SYSTEM = { mapEach: (path: string) => (EXTERNAL.test(path) ? ["-isystem", path] : `-I${path}`) };

/** Defines and include directories, left nested until an action runs. */
export function contextFlags({ features }: CcSettings, context: CompilationContext): Args {
  // The compiler does not warn about system headers, which is what this feature is for.
  const quiets = features.get("external_include_paths");
  return new Args()
    .addAll(context.defines, DEFINE)
    .addAll(context.local_defines, DEFINE)
    .addAll(context.quote_includes, quiets ? QUOTE_OR_SYSTEM : QUOTE)
    .addAll(context.includes, quiets ? INCLUDE_OR_SYSTEM : INCLUDE)
    .addAll(context.system_includes, SYSTEM);
}

/** Flags come first, so that a target's own options prevail. */
export function userFlags(configuration: Configuration, own: CompilerOptions, language: Language): string[] {
  const common = configuration.list("copt");
  const { copts = [], cxxopts = [], conlyopts = [] } = own;
  if (language === "c++") return common.concat(configuration.list("cxxopt"), copts, cxxopts);
  return language === "c" ? common.concat(configuration.list("conlyopt"), copts, conlyopts) : common.concat(copts);
}

const UNESCAPED_COMMA = /(?<!\\),/;

/** The options of each `--per_file_copt` that includes the label or the source, and excludes neither. */
export function perFileFlags(configuration: Configuration, label: Label, source: Artifact): string[] {
  const entries = configuration.list("per_file_copt");
  if (entries.length === 0) return [];
  return entries.flatMap((entry) => {
    const at = entry.indexOf("@");
    if (at < 0) throw new BuildError("invalid-flag", `--per_file_copt=${entry}: expected FILTER@OPTIONS`);
    const filter = entry.slice(0, at);
    const exclusions = filter.split(UNESCAPED_COMMA).filter((piece) => piece.startsWith("-"));
    const names = [String(label), source.path];
    if (!names.some(regexFilter("per_file_copt", filter))) return [];
    if (!names.every(regexFilter("per_file_copt", exclusions.join(",")))) return [];
    const options = entry.slice(at + 1).split(UNESCAPED_COMMA);
    return options.filter(Boolean).map((option) => option.replaceAll("\\,", ","));
  });
}
