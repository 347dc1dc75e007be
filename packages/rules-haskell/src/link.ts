import type { Artifact, Depset } from "@buildgraph/core";
import { type LinkerInput, type LinkLine, linkLineOf } from "@buildgraph/rules-cc";
import { type Dependencies, ISOLATION, isForeign, linkerInputsOf } from "./dependencies.ts";
import { forSharedCode, linkerFlagsIn, withoutWays } from "./ghcopts.ts";
import { privatePath, unitIdOf } from "./names.ts";
import { runScript, type Tools, union } from "./toolchain/info.ts";

/** What a link reads besides libraries. */
export interface LinkOptions {
  readonly ghcopts: readonly string[];
  /** Files that the options may name. */
  readonly extraInputs: Depset<Artifact> | readonly Artifact[];
}

/** Declares a shared library in the directory where the C++ rules keep theirs, so that one run path finds all. */
export function declareShared({ ctx }: Tools, name: string): Artifact {
  return ctx.actions.declareFile(`_solib/lib${name}.so`, { atRoot: true });
}

/** Links a library's modules into `output`. Returns it, and then the shared libraries that loading it needs. */
export function linkLibrary(
  tools: Tools,
  output: Artifact,
  archive: Artifact,
  inputs: readonly LinkerInput[],
  { ghcopts, extraInputs }: LinkOptions,
): Artifact[] {
  const flags = linkerFlagsIn(forSharedCode(ghcopts));
  // GHC's code assumes that a package's own symbols cannot be interposed.
  const words = ["-Wl,-Bsymbolic", ...wholeArchive(archive), ...flags];
  return linkShared(tools, output, words, inputs, union([[archive], extraInputs]));
}

/** Links all the C code among some dependencies into one library that GHC can load. Returns as `linkLibrary` does. */
export function linkForeignCode(tools: Tools, dependencies: Dependencies): Artifact[] {
  const inputs = foreignInputs(dependencies).map((input) => ({
    ...input,
    libraries: input.libraries.map((library) => ({ ...library, alwayslink: true })),
  }));
  if (inputs.length === 0) return [];
  const output = declareShared(tools, `C${unitIdOf(tools.ctx.label)}`);
  return linkShared(tools, output, ["-Wl,--allow-multiple-definition"], inputs, []);
}

/** The C libraries among some dependencies. */
export function foreignInputs(dependencies: Dependencies): LinkerInput[] {
  return linkerInputsOf(dependencies).filter(
    (input) => isForeign(input) && input.libraries.length + input.user_link_flags.length > 0,
  );
}

/** The flags that follow the objects in any link. */
export function libraryFlags({ ctx, cc }: Tools, line: LinkLine): string[] {
  return [
    // The C++ rules' shared libraries do not record each other, so none may be dropped as unneeded.
    "-Wl,--push-state,--no-as-needed",
    ...line.libraryFlags,
    ...line.userFlags,
    "-Wl,--pop-state",
    ...(ctx.configuration.bool("collect_code_coverage") ? ["--coverage"] : []),
    ...ctx.configuration.list("linkopt"),
    ...cc.linkLibraries,
  ];
}

/** The flags of GHC that a fully static program needs, if the target asks for one. */
export function fullyStaticFlags({ ctx }: Tools): string[] {
  return ctx.features.get("fully_static_link") ? ["-optl-static", "-optl-pthread"] : [];
}

/**
 * Links a program, and returns the shared libraries for its runfiles. GHC adds `main`, the runtime and its own
 * packages. It is slow to start and cannot interleave C with Haskell, so it is only asked for its share of the line.
 */
export function linkProgram(
  tools: Tools,
  output: Artifact,
  archive: Artifact,
  dependencies: Dependencies,
  { ghcopts, extraInputs, isDynamic }: LinkOptions & { readonly isDynamic: boolean },
): readonly Artifact[] {
  const { ctx, ghc } = tools;
  const all = linkerInputsOf(dependencies);
  const built = all
    .filter(({ installed }) => !installed)
    .map((input) => (input.staticForm && !isDynamic ? { ...input, libraries: [input.staticForm] } : input));
  const line = linkLineOf(built, { output, workspaceName: ctx.workspaceName, preferShared: isDynamic, pic: isDynamic });
  const plan = ctx.actions.declareDirectory(privatePath(ctx.label, "link"));
  runScript(tools, "plan-link", {
    mnemonic: "HaskellPlanLink",
    progress: "Asking GHC how to link",
    variables: {
      plan,
      directory: output.dirname,
      linker: linkerOf(tools),
      command: [
        ...[ghc.path, "-v0", ...ISOLATION, "-hide-all-packages", "-o", output.path],
        ...all.flatMap(({ installed }) => (installed ? ["-package-id", installed.id] : [])),
        ...withoutWays(ghcopts).filter((flag) => !flag.startsWith("-fplugin")),
        ...(isDynamic ? ["-dynamic"] : tools.isProfiling ? ["-prof"] : []),
        ...fullyStaticFlags(tools),
      ],
    },
    inputs: [extraInputs],
    outputs: [plan],
  });
  const [executable, ...flags] = linkerOf(tools);
  ctx.actions.run({
    executable,
    arguments: [...flags, "-no-pie", ...wholeArchive(archive), ...libraryFlags(tools, line), `@${plan.path}/arguments`],
    inputs: union([[archive, plan], line.inputs, extraInputs]),
    outputs: [output],
    env: linkEnvironment(tools),
    hostTools: tools.hostTools,
    mnemonic: "HaskellLink",
    progressMessage: `Linking ${output.rootRelativePath}`,
  });
  return line.runtimeLibraries;
}

function linkShared(
  tools: Tools,
  output: Artifact,
  words: readonly string[],
  inputs: readonly LinkerInput[],
  files: LinkOptions["extraInputs"],
): Artifact[] {
  const { ctx } = tools;
  const line = linkLineOf(inputs, { output, workspaceName: ctx.workspaceName, preferShared: true, pic: true });
  const doubtful = inputs.flatMap(({ libraries }) => libraries.flatMap(({ static_library }) => static_library ?? []));
  runScript(tools, "link-shared", {
    mnemonic: "HaskellLinkShared",
    progress: "Linking a shared library for",
    variables: {
      command: [
        ...linkerOf(tools),
        "-shared",
        `-Wl,-soname,${output.basename}`,
        "-o",
        output,
        ...words,
        ...libraryFlags(tools, line),
      ],
      doubtful: doubtful.filter((archive) => line.inputs.includes(archive)),
    },
    inputs: [files, line.inputs],
    environment: linkEnvironment(tools),
    outputs: [output],
  });
  return [output, ...line.runtimeLibraries];
}

function linkerOf({ cc }: Tools): [string, ...string[]] {
  return [cc.compiler_executable, ...cc.linkFlags.filter((flag) => /^-(fuse-ld=|B)/.test(flag))];
}

/** Haskell code has a section for each function, so a linker needs much memory. Huge pages can halve its time. */
function linkEnvironment({ environment }: Tools): Record<string, string> {
  return { ...environment, GLIBC_TUNABLES: "glibc.malloc.hugetlb=1" };
}

function wholeArchive({ path }: Artifact): string[] {
  return ["-Wl,--whole-archive", path, "-Wl,--no-whole-archive"];
}
