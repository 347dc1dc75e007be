import { posix } from "node:path";
import { type Artifact, runfilesPath } from "@buildgraph/core";
import type { LibraryToLink, LinkerInput } from "./cc-info.ts";
import { SOLIB } from "./library-files.ts";
import { kindOf } from "./source-kind.ts";

/** The options of `linkLineOf`. */
export interface LinkLineOptions {
  /** The program or shared library being linked, from which run paths start. */
  readonly output: Artifact;
  readonly workspaceName: string;
  /** Take the shared form of a library that has both. */
  readonly preferShared: boolean;
  /** Take the position-independent form of a static library that has both. */
  readonly pic: boolean;
}

/** How to link against some libraries. */
export interface LinkLine {
  /** Options of the compiler's driver that name the libraries, in order. They go after the objects. */
  readonly libraryFlags: readonly string[];
  /** The libraries' own `linkopts`, which go after those. */
  readonly userFlags: readonly string[];
  readonly inputs: readonly Artifact[];
  /** Shared libraries, which belong in the runfiles of the output. */
  readonly runtimeLibraries: readonly Artifact[];
}

/** Chooses a form of each library, and says how to link against them all. */
export function linkLineOf(linkerInputs: readonly LinkerInput[], options: LinkLineOptions): LinkLine {
  const flags: string[] = [];
  const files = new Set<Artifact>();
  const runtimeLibraries: Artifact[] = [];
  const directories = new Set<string>();
  for (const library of linkerInputs.flatMap(({ libraries }) => libraries)) {
    const file = chooseForm(library, options);
    if (!file || files.has(file)) continue;
    files.add(file);
    if (file === library.dynamic_library || file === library.interface_library) {
      if (!directories.has(file.dirname)) flags.push(`-L${file.dirname}`);
      directories.add(file.dirname);
      if (file === library.dynamic_library) runtimeLibraries.push(file);
      // By path, the linker would record the path itself rather than a name to search for.
      flags.push(`-l:${file.basename}`);
    } else if (library.alwayslink) flags.push("-Wl,--whole-archive", file.path, "-Wl,--no-whole-archive");
    else flags.push(file.path);
  }
  const oneOfEachDirectory = new Map(runtimeLibraries.map((file) => [file.dirname, file]));
  const runPaths = new Set([...oneOfEachDirectory.values()].flatMap((library) => runPathsTo(library, options)));
  return {
    libraryFlags: [...[...runPaths].flatMap((path) => ["-Xlinker", "-rpath", "-Xlinker", `$ORIGIN/${path}`]), ...flags],
    userFlags: linkerInputs.flatMap(({ user_link_flags }) => user_link_flags),
    inputs: [...files, ...linkerInputs.flatMap(({ additional_inputs }) => additional_inputs)],
    runtimeLibraries,
  };
}

function chooseForm(library: LibraryToLink, { preferShared, pic }: LinkLineOptions): Artifact | null {
  const archive = pic
    ? (library.pic_static_library ?? library.static_library)
    : (library.static_library ?? library.pic_static_library);
  const shared = library.dynamic_library ?? library.interface_library;
  return preferShared ? (shared ?? archive) : (archive ?? shared);
}

/** The output may run from the output tree, from within a runfiles tree, or beside its own runfiles alone. */
function runPathsTo(library: Artifact, { output, workspaceName }: LinkLineOptions): string[] {
  const inRunfiles = (file: Artifact): string => posix.dirname(runfilesPath(workspaceName, file.shortPath));
  return [
    posix.relative(`/${output.dirname}`, `/${library.dirname}`),
    posix.relative(`/${inRunfiles(output)}`, `/${inRunfiles(library)}`),
    `${output.basename}.runfiles/${inRunfiles(library)}`,
    // A shared library is also loaded through its link, which lies in a directory of its own.
    ...(kindOf(output) === "shared" ? [posix.relative(`/${library.root}/${SOLIB}/own`, `/${library.dirname}`)] : []),
  ];
}
