import { type ActionFactory, type Args, type Artifact, depset } from "@buildgraph/core";
import type { CompilationContext } from "./cc-info.ts";
import { type CompilerOptions, contextFlags, perFileFlags, toolchainFlags, userFlags } from "./compile-flags.ts";
import { extensionsOf, kindOf, LANGUAGES, type Language } from "./source-kind.ts";
import type { CcSettings } from "./toolchain/info.ts";

/** The argument of `compile`. */
export interface CompileRequest extends CompilerOptions {
  readonly actions: ActionFactory;
  readonly settings: CcSettings;
  /** Names the directory of the objects. */
  readonly name: string;
  /** C, C++ and assembly files, or generated directories of them. */
  readonly sources: readonly Artifact[];
  /** All that the sources may include. */
  readonly context: CompilationContext;
  /** Whether to compile position-independent code. */
  readonly pic: boolean;
  readonly additionalInputs?: readonly Artifact[] | undefined;
  /** Whether to count the lines that run. */
  readonly instrument?: boolean | undefined;
}

/** What `compile` declares. */
export interface Compiled {
  /** Objects, or for a directory of sources, directories of them. */
  readonly objects: readonly Artifact[];
  /** The `.gcno` files of instrumented objects. */
  readonly notes: readonly Artifact[];
}

/** The mnemonic of an action that compiles one source. */
export const COMPILE_MNEMONIC = "CppCompile";

/** Declares an action for each source. */
export function compile(request: CompileRequest): Compiled {
  const { settings, name, sources, context, pic } = request;
  const objects: Artifact[] = [];
  const notes: Artifact[] = [];
  const stems = objectStems(sources);
  const searchFlags = contextFlags(settings, context);
  for (let index = 0; index < sources.length; index++) {
    const source = sources[index] as Artifact;
    const stem = `_objs/${name}/${stems[index]}${pic ? ".pic" : ""}`;
    if (source.kind !== "directory") objects.push(compileFile(request, source, stem, searchFlags, notes));
    else for (const language of LANGUAGES) objects.push(compileDirectory(request, source, language, stem));
  }
  // The objects are kept, and the copy has no spare room.
  return { objects: objects.slice(), notes };
}

/** Returns the object, and adds its `.gcno` file to `notes` if it has one. */
function compileFile(
  request: CompileRequest,
  source: Artifact,
  stem: string,
  searchFlags: Args,
  notes: Artifact[],
): Artifact {
  const { actions, context, additionalInputs } = request;
  const { toolchain } = request.settings;
  const language = kindOf(source) as Language;
  const object = actions.declareFile(`${stem}.o`);
  const depfile = language === "assembly" ? undefined : actions.declareFile(`${stem}.d`);
  const outputs = depfile ? [object, depfile] : [object];
  const flags = flagsOf(request, source, language, searchFlags);
  if (depfile) flags.push("-MD", "-MF", depfile.path);
  if (request.instrument && (language === "c" || language === "c++")) {
    const note = actions.declareFile(`${stem}.gcno`);
    flags.push("--coverage");
    outputs.push(note);
    notes.push(note);
  }
  flags.push(`-frandom-seed=${object.path}`, "-c", source.path, "-o", object.path);
  const files = additionalInputs?.length ? [source, ...additionalInputs] : [source];
  actions.run({
    executable: toolchain.compiler_executable,
    arguments: flags,
    inputs: depfile ? files : depset(files, { transitive: [context.headers] }),
    depfile: depfile && { file: depfile, candidates: context.headers },
    outputs,
    env: toolchain.environment,
    hostTools: toolchain.hostTools[language === "c++" ? "c++" : "c"],
    mnemonic: COMPILE_MNEMONIC,
    progressMessage: `Compiling ${source.rootRelativePath}`,
  });
  return object;
}

function flagsOf(request: CompileRequest, source: Artifact, language: Language, searchFlags: Args): (string | Args)[] {
  const { actions, settings, pic } = request;
  const flags: (string | Args)[] = toolchainFlags(settings, language);
  if (pic) flags.push("-fPIC");
  flags.push(
    searchFlags,
    ...userFlags(settings.configuration, request, language),
    ...perFileFlags(settings.configuration, actions.owner.label, source),
    ...settings.toolchain.finalCompileFlags,
  );
  // The driver does not know the extension .asm.
  if (language === "assembly") flags.push("-xassembler");
  return flags;
}

const COMPILE_DIRECTORY = `set -e
shopt -s globstar nullglob dotglob
sources=$1 objects=$2 extensions=$3
shift 3
for extension in $extensions; do
  for source in "$sources"/**/*."$extension"; do
    object=$objects/\${source#"$sources"/}.o
    mkdir -p "\${object%/*}"
    "$@" "-frandom-seed=$object" -c "$source" -o "$object"
  done
done`;

/** What a directory holds is known only once it is built, so one action compiles all that it has of a language. */
function compileDirectory(request: CompileRequest, source: Artifact, language: Language, stem: string): Artifact {
  const { actions, settings, context, additionalInputs = [] } = request;
  const { toolchain } = settings;
  const objects = actions.declareDirectory(`${stem}.${language}.objects`);
  const flags = flagsOf(request, source, language, contextFlags(settings, context));
  actions.runShell({
    command: COMPILE_DIRECTORY,
    arguments: [source.path, objects.path, extensionsOf(language), toolchain.compiler_executable, ...flags],
    inputs: depset([source, ...additionalInputs], { transitive: [context.headers] }),
    outputs: [objects],
    env: toolchain.environment,
    hostTools: toolchain.hostTools[language === "c++" ? "c++" : "c"],
    mnemonic: "CppCompileDirectory",
    progressMessage: `Compiling the ${language} sources of ${source.rootRelativePath}`,
  });
  return objects;
}

/** Whether shared libraries are made of position-independent code. */
export function supportsPic({ features }: CcSettings): boolean {
  return features.get("supports_pic") !== false;
}

/** Whether programs, which need not be position-independent, are compiled as if they had to be. It saves compiling twice. */
export function isAlwaysPic(settings: CcSettings): boolean {
  const { configuration } = settings;
  return configuration.bool("force_pic") || (configuration.compilationMode !== "opt" && supportsPic(settings));
}

/** Sources that share a name get numbered directories. */
function objectStems(sources: readonly Artifact[]): string[] {
  const stems: string[] = [];
  for (const { basename } of sources) stems.push(basename.replace(/\.[^.]*$/, ""));
  if (stems.length < 2) return stems;
  const totals = new Map<string, number>();
  const numbers = stems.map((stem) => {
    const earlier = totals.get(stem.toLowerCase()) ?? 0;
    totals.set(stem.toLowerCase(), earlier + 1);
    return earlier;
  });
  return stems.map((stem, index) => (totals.get(stem.toLowerCase()) === 1 ? stem : `${numbers[index]}/${stem}`));
}
