import { type ActionFactory, Args, type Artifact, BuildError, depset, regexFilter } from "@buildgraph/core";
import type { CompilationContext } from "./cc-info.ts";
import { kindOf, type Language } from "./source-kind.ts";
import { type CcSettings, sanitizerFlags } from "./toolchain/info.ts";

/** The argument of `compile`. */
export interface CompileRequest {
  readonly actions: ActionFactory;
  readonly settings: CcSettings;
  /** Names the directory of the objects. */
  readonly name: string;
  /** C, C++ and assembly files. */
  readonly sources: readonly Artifact[];
  /** All that the sources may include. */
  readonly context: CompilationContext;
  /** Whether to compile position-independent code. */
  readonly pic: boolean;
  readonly copts?: readonly string[] | undefined;
  readonly conlyopts?: readonly string[] | undefined;
  readonly cxxopts?: readonly string[] | undefined;
  readonly additionalInputs?: readonly Artifact[] | undefined;
  /** Whether to count the lines that run. */
  readonly instrument?: boolean | undefined;
}

/** What `compile` declares. */
export interface Compiled {
  readonly objects: readonly Artifact[];
  /** The `.gcno` files of instrumented objects. */
  readonly notes: readonly Artifact[];
}

/** Declares an action for each source. */
export function compile(request: CompileRequest): Compiled {
  const { actions, settings, name, sources, context, pic, additionalInputs = [] } = request;
  const { toolchain } = settings;
  const objects: Artifact[] = [];
  const notes: Artifact[] = [];
  const stems = objectStems(sources);
  const searchFlags = contextFlags(context);
  for (const [index, source] of sources.entries()) {
    const language = kindOf(source) as Language;
    const stem = `_objs/${name}/${stems[index]}${pic ? ".pic" : ""}`;
    const object = actions.declareFile(`${stem}.o`);
    const depfile = language === "assembly" ? undefined : actions.declareFile(`${stem}.d`);
    const note =
      request.instrument && language.startsWith("c") && language !== "cpp-assembly"
        ? actions.declareFile(`${stem}.gcno`)
        : undefined;
    const own = [
      ...(depfile ? ["-MD", "-MF", depfile.path] : []),
      `-frandom-seed=${object.path}`,
      ...(pic ? ["-fPIC"] : []),
      ...(note ? ["--coverage"] : []),
    ];
    const last = [...(source.extension === "asm" ? ["-xassembler"] : []), "-c", source.path, "-o", object.path];
    actions.run({
      executable: toolchain.compiler_executable,
      arguments: [
        ...toolchainFlags(settings, language),
        ...own,
        searchFlags,
        ...userFlags(request, language, source),
        ...toolchain.finalCompileFlags,
        ...last,
      ],
      inputs: depset([source, ...additionalInputs], { transitive: depfile ? [] : [context.headers] }),
      depfile: depfile && { file: depfile, candidates: context.headers },
      outputs: [object, depfile, note].filter((file) => file !== undefined),
      env: toolchain.environment,
      hostTools: toolchain.hostTools[language === "c++" ? "c++" : "c"],
      mnemonic: "CppCompile",
      progressMessage: `Compiling ${source.rootRelativePath}`,
    });
    objects.push(object);
    if (note) notes.push(note);
  }
  return { objects, notes };
}

/** Whether programs, which need not be position-independent, are compiled as if they had to be. It saves compiling twice. */
export function isAlwaysPic({ configuration }: CcSettings): boolean {
  return configuration.compilationMode !== "opt" || configuration.bool("force_pic");
}

/** The options that come before the target's own. */
export function toolchainFlags(settings: CcSettings, language: Language): string[] {
  const { toolchain, features } = settings;
  const usesDefaults = features.get("default_compile_flags") !== false;
  return [
    ...(usesDefaults ? toolchain.compileFlags : []),
    ...(usesDefaults && language === "c++" ? toolchain.cxxFlags : []),
    ...(features.get("treat_warnings_as_errors") ? ["-Werror"] : []),
    ...sanitizerFlags(settings),
  ];
}

/** Defines and include directories, left nested until an action runs. */
export function contextFlags(context: CompilationContext): Args {
  return new Args()
    .addAll(context.defines, DEFINE)
    .addAll(context.local_defines, DEFINE)
    .addAll(context.quote_includes, QUOTE)
    .addAll(context.includes, INCLUDE)
    .addAll(context.system_includes, SYSTEM);
}

const DEFINE = { formatEach: "-D%s" };
const QUOTE = { beforeEach: "-iquote" };
const INCLUDE = { formatEach: "-I%s" };
const SYSTEM = { beforeEach: "-isystem" };

/** Flags come first, so that a target's own options prevail, and `--per_file_copt` over those. */
function userFlags(request: CompileRequest, language: Language, source: Artifact): string[] {
  const { configuration } = request.settings;
  const [flag, own] =
    language === "c++" ? ["cxxopt", request.cxxopts] : language === "c" ? ["conlyopt", request.conlyopts] : [];
  const perFile = configuration.list("per_file_copt").flatMap((entry) => {
    const at = entry.indexOf("@");
    if (at < 0) throw new BuildError("invalid-flag", `--per_file_copt=${entry}: expected FILTER@OPTIONS`);
    const passes = regexFilter("per_file_copt", entry.slice(0, at));
    if (!passes(`${request.actions.owner.label}`) && !passes(source.path)) return [];
    const exclusions = entry
      .slice(0, at)
      .split(",")
      .filter((filter) => filter.startsWith("-"))
      .join(",");
    const isKept = regexFilter("per_file_copt", exclusions);
    if (!isKept(`${request.actions.owner.label}`) || !isKept(source.path)) return [];
    return entry
      .slice(at + 1)
      .split(/(?<!\\),/)
      .map((option) => option.replaceAll("\\,", ","));
  });
  return [
    ...configuration.list("copt"),
    ...(flag ? configuration.list(flag) : []),
    ...(request.copts ?? []),
    ...(own ?? []),
    ...perFile,
  ];
}

/** Sources that share a name get numbered directories. */
function objectStems(sources: readonly Artifact[]): string[] {
  const stems = sources.map(({ basename }) => basename.slice(0, basename.lastIndexOf(".")));
  if (stems.length < 2) return stems;
  const totals = new Map<string, number>();
  const numbers = stems.map((stem) => {
    const earlier = totals.get(stem.toLowerCase()) ?? 0;
    totals.set(stem.toLowerCase(), earlier + 1);
    return earlier;
  });
  return stems.map((stem, index) => (totals.get(stem.toLowerCase()) === 1 ? stem : `${numbers[index]}/${stem}`));
}
